-- A ratio over a divisor below 1e-8 is absent, never infinite.
create or replace macro ratio(dividend, divisor) as case when abs(divisor) >= 1e-8 then dividend / divisor end;

-- Growth is 1 + return. The n-th root is SFAMA annex no. 20; 365/d is OeKB 1.2, whose printed formula omits the - 1.
create or replace macro annualised_by_root(growth, months) as pow(growth, 12 / months) - 1;
create or replace macro annualised_by_days(growth, days) as pow(growth, 365 / days) - 1;
create or replace macro annualised(growth, by_root, months, days) as
case when by_root then annualised_by_root(growth, months) else annualised_by_days(growth, days) end;

-- A window's sum is the difference of two running sums. In fixed point, with 26 decimals, that difference is exact: a
-- figure does not depend on the months before its window, and a flat fund's volatility is zero.
create or replace macro exact(term) as cast(term * pow(2, 86) as hugeint);
create or replace macro between_sums(at_end, at_start) as cast(at_end - coalesce(at_start, 0) as double) / pow(2, 86);

-- The `divisor` is n - 1 or n, as the standard has it (OeKB 2.4).
create or replace macro covariance_of(sum_xy, sum_x, sum_y, n, divisor) as (sum_xy - sum_x * sum_y / n) / divisor;
create or replace macro deviation_of(sum_xx, sum_x, n, divisor) as
sqrt(greatest(covariance_of(sum_xx, sum_x, sum_x, n, divisor), 0));

create or replace macro return_of(growth, in_logs) as case when in_logs then ln(growth) else growth - 1 end;

-- What a unit costs, for 1 of NAV, under a row of class_terms. The front load is a share of the NAV or of the payment.
create or replace macro issue_price(terms) as
if(terms.front_load_basis = 'payment', 1 / (1 - terms.front_load_pct / 100), 1 + terms.front_load_pct / 100);

-- A number in a message.
create or replace macro spelled(value) as format('{:,.10g}', cast(value as double));

-- Whether two values differ once they are rounded half away from zero, on a decimal type (SFAMA margin no. 23).
create or replace macro changes_when_rounded(a, b, places) as
round(try_cast(a as decimal(30, 10)) * cast(pow(10, places) as decimal(7, 1)))
is distinct from round(try_cast(b as decimal(30, 10)) * cast(pow(10, places) as decimal(7, 1)));

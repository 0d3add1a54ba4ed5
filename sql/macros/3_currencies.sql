-- The days of a money market's year: sterling accrues act/365.
create or replace macro money_market_year(code) as case when code = 'GBP' then 365 else 360 end;

-- GBp and GBX are pence.
create or replace macro main_currency(code) as case when code in ('GBp', 'GBX') then 'GBP' else code end;
create or replace macro in_main_units(code) as case when code in ('GBp', 'GBX') then 0.01::double else 1 end;

-- The money market that a benchmark's index such as cash:CHF names.
create or replace macro cash_currency(name) as nullif(upper(regexp_extract(name, '(?i)^cash: *([a-z]{3})$', 1)), '');

-- Whether a row of price_terms covers a price.
create or replace macro covers_price(terms, price_day, delivery_id) as (
    price_day between terms.from_day and terms.until_day
    and delivery_id >= terms.from_delivery and delivery_id < terms.until_delivery
);

-- As a fraction, such a money-market rate would be 25 % or more.
create or replace macro is_surely_percent(rate) as abs(rate) >= 0.25;

-- |old - new| / new in percent. A listed class may have only its market price.
create or replace macro price_error_pct(old_nav, old_currency, old_market, new_nav, new_currency, new_market) as
100 * greatest(
    abs(old_nav * in_main_units(old_currency) / (new_nav * in_main_units(new_currency)) - 1),
    case when new_nav is null then abs(old_market / new_market - 1) end
);

create or replace macro is_above_limit(error_pct, limit_pct) as coalesce(error_pct > limit_pct + 1e-9, false);

-- The first of a month's price dates that is on or after a day.
create or replace macro first_from(dates, day) as list_min(list_filter(dates, lambda priced: priced >= day));

-- A doubt names its date, and every valuation carries the latest doubt before it. So a period spans one exactly where
-- its two ends carry different ones.
create or replace macro spanned(at_start, at_end) as
case when at_start is distinct from at_end then coalesce(at_end, at_start) end;

-- Whether a name lies in the range of the batch's classes and of those that they absorbed. It selects nothing that a
-- join with the scope would not, but lets DuckDB skip the blocks of a large table.
create or replace macro near_batch(name) as name between getvariable('batch_range')[1] and getvariable('batch_range')[
    2
];

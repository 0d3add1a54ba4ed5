-- kind: intermediate
-- grain: class_number, day
-- One row per young daily class and day of its sample: before its first price, those on which its benchmark has a
-- level. A money market has one on every weekday.
with young as (
    select class_number, first_date, month_end(first_sampled_month - 2) as after_day
    from priips_ranges
    where has_days
),

levelled as (
    select index, date from accepted_levels
    union all
    select index, date from cash_levels
    where isodow(date) < 6
)

select distinct young.class_number, levelled.date as day, cast(null as double) as adjusted
from young
inner join priips_legs as legs using (class_number)
inner join levelled on legs.index = levelled.index and levelled.date between stands_from and valid_until
where levelled.date > after_day and levelled.date < first_date
union all
select class_number, date, adjusted
from priips_prices
inner join young using (class_number)
where date < first_date + interval 26 month

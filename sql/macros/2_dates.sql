-- The ledger's open ends. They are plain dates, so that arithmetic on them stays finite.
create or replace macro beginning() as date '0001-01-01';
create or replace macro forever() as date '9999-12-01';

create or replace macro month_of(day) as cast(day - cast(dayofmonth(day) - 1 as integer) as date);
-- A day that was asked for, and has no price, is not the one that a class's latest figures are of.
create or replace macro may_be_latest(as_of, end_date) as (end_date is not null or as_of = last_day(as_of));
create or replace macro month_number(day) as cast(year(day) * 12 + month(day) - 1 as integer);
-- The latest month before this one that closes a year which ends with `closing`, from 1 to 12.
create or replace macro last_year_end(number, closing) as cast(number - (number - closing) % 12 - 1 as integer);
create or replace macro period_name(period, as_of) as
case when period = 'CY' then cast(year(as_of) as varchar) else period end;
create or replace macro month_end(number) as last_day(make_date(number // 12, number % 12 + 1, 1));
-- Weeks that end on Friday: the number of the last Friday on or before a day, and the Friday of a number.
create or replace macro friday_number(day) as cast((day - date '0001-01-05') // 7 as integer);
create or replace macro friday(number) as cast(date '0001-01-05' + 7 * number as date);

create or replace macro any_within_two_months(days, day) as
len(list_filter(days, lambda one: one between day - interval 2 month and day + interval 2 month)) > 0;

-- The ledger's open ends. They are plain dates, so that arithmetic on them stays finite.
create or replace macro beginning() as date '0001-01-01';
create or replace macro forever() as date '9999-12-01';

create or replace macro month_of(day) as cast(day - cast(dayofmonth(day) - 1 as integer) as date);
create or replace macro month_number(day) as cast(year(day) * 12 + month(day) - 1 as integer);
create or replace macro month_end(number) as last_day(make_date(number // 12, number % 12 + 1, 1));

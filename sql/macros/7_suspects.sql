-- Days from Monday to Friday, counted from a Monday. Holidays are left in: they barely move a limit.
create or replace macro weekday_number(day) as (day - beginning()) // 7 * 5 + least((day - beginning()) % 7, 4);
create or replace macro weekday_of(number) as beginning() + cast(number // 5 * 7 + number % 5 as integer);
create or replace macro weekdays_between(earlier, later) as
greatest(weekday_number(later) - weekday_number(earlier), 1);

-- A day as the kernels count it.
create or replace macro day_number(day) as cast(day - date '1970-01-01' as integer);
create or replace macro day_of(number) as date '1970-01-01' + number;

-- The size in logs below which no move is suspect, however calm its series.
create or replace macro least_suspect(weekdays) as least(0.0025 + 0.0004 * weekdays, ln(getvariable('step_factor')));

-- The size in logs above which a move is suspect. `habit` is the 90th percentile of the earlier moves of one day.
create or replace macro suspect_limit(weekdays, habit) as
least(greatest(least_suspect(weekdays), 8 * habit * sqrt(weekdays)), ln(getvariable('step_factor')));

-- The habit of a series that has fewer than ten earlier moves, by its asset class or else its basis.
create or replace macro assumed_habit(kind) as case kind
    when 'money_market' then 0
    when 'bonds' then 0.002
    when 'equities' then 0.0125
    when 'index' then 0.0125
    else 0.006
end;

-- A move or limit in percent, with two decimals if it is small.
create or replace macro move_percent(fraction) as
if(abs(fraction) < 0.03, format('{:.2f}', 100 * abs(fraction)), format('{:.1f}', 100 * abs(fraction)));
create or replace macro signed_percent(fraction) as if(fraction < 0, '-', '+') || move_percent(fraction);

-- A name without the case and the blanks that a typist may vary.
create or replace macro bare_name(name) as lower(regexp_replace(name, '[\s\pZ\pC]', '', 'g'));
create or replace macro letters_of(name) as lower(regexp_replace(name, '[^\pL\pN]', '', 'g'));

-- The family or reader that declares a figure's inputs.
create or replace macro reader_of(figure) as
if(figure.subject != 'fund' and figure.family in ('return', 'risk'), figure.subject, figure.family);

-- Those of a standard's families that read a suspect row, and for which every price counts.
create or replace macro daily_families(families, readers) as
list_filter(families, lambda family: reads_every_price(family) and list_contains(readers, family));

-- The three words for a figure.
create or replace macro status_of(value, caution) as
case when value is null then 'withheld' when caution is null then 'final' else 'suspect' end;

-- Whether a figure rests on a row of suspect_reach. One with `sample_months` has the dates of a window that was chosen,
-- but the choice rests on all of them. A price that the next one takes back cancels out of a return across it, but not
-- out of monthly or daily returns.
create or replace macro rests_on(figure, reach) as
(
    list_contains(reach.readers, reader_of(figure)) and figure.metric != 'risk_free_pa'
    or list_contains(reach.readers, 'risk_free') and cites_rates(figure.metric)
)
and list_contains(reach.standards, figure.standard) and figure.as_of between reach.from_day and reach.until_day
and (
    not list_contains(reach.converting, reader_of(figure))
    or figure.converted_from is not null and list_contains(reach.currencies, figure.currency)
)
and least(
    coalesce(figure.start_date, month_of(figure.as_of)),
    month_of(figure.as_of) - to_months(reach.sample_months[figure.family])
) <= reach.last_day
and if(
    reach.is_move and reach.sample_months[figure.family] is null, coalesce(figure.end_date, figure.as_of), figure.as_of
) >= reach.first_day
and (
    not reach.is_spike or reads_every_price(figure.family)
    or figure.start_date >= reach.first_day or figure.end_date <= reach.last_day
    or (reach.is_valued and figure.family != 'return')
);

-- The sentence on those of a class's `cautions` that a figure rests on.
create or replace macro caution_of(grounds) as
grounds[1].words || case when len(grounds) > 1 then format(', and {} more.', len(grounds) - 1) else '.' end;

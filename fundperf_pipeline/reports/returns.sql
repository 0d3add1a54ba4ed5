-- name: classes
-- The master data, as if each class were shown in the asked currency and in no other.
select
    * replace (
        list_filter([cast(getvariable('asked_currency') as varchar)], lambda code: code != currency) as other_currencies
    )
from classes;

-- name: class_names
-- One row per class of the batch.
select share_class from classes
semi join scope using (share_class);

-- name: stored
-- The batch's rows of what the price step has stored.
select * exclude (written_in, replaced_in) from {{ relation }}
semi join scope using (share_class)
where near_batch(share_class);

-- name: unswung_nav
-- The batch's prices, as they were before any swing.
select * replace (coalesce(unswung_nav, nav) as nav) from nav
where near_batch(share_class);

-- name: valuations
-- The asked days, and the stored ones on which a benchmark is set to its weights.
select * from valuations
union all by name
select * from prepared.valuations
semi join scope using (share_class)
where role in ('month_end', 'first') and near_batch(share_class);

-- name: prescribed
-- The asked spans, as if every standard had them for any day.
select
    figures.* replace (
        'fund' as subject, spans.span as span, cast(null as integer) as months, true as inside_months
    )
from (select distinct on (definition) * from prescribed) as figures
cross join (select distinct span from asked_periods) as spans;

-- name: no_costs
-- No row of asked_costs, so that returns stay net.
select series, span, as_of, cast(1 as double) as factor, cast(null as varchar) as reason from periods
where false;

-- name: answer
-- One row per class, asked period and subject, in the asked currency and kind of price, or else in the class's own.
-- A class with no such prices, or with data that waits to be computed, has the reason.
with wanted as (
    select
        share_class,
        coalesce(getvariable('asked_currency'), currency) as currency,
        coalesce(
            $basis,
            case
                when share_class in (
                    select series.share_class from series
                    where series.basis = 'market'
                ) then 'market'
            end,
            'nav'
        ) as basis
    from classes
    semi join scope using (share_class)
),

answered as (
    select asked_returns.* from asked_returns
    semi join wanted using (share_class, currency, basis)
    union all by name
    select wanted.*, asked_periods.*, 'fund' as subject, because('no_prices', { 'basis': basis }) as reason
    from wanted
    cross join asked_periods
    anti join asked_returns using (share_class, currency, basis)
),

current as (
    select
        answered.* exclude (reason),
        case when to_day >= stale.month then because('not_computed') else answered.reason end as why
    from answered
    left join (
        select unnest(from_json($stale, '[{"share_class": "varchar", "month": "date"}]'), recursive := true)
    ) as stale using (share_class)
),

-- The excess rests on all that the fund's and the benchmark's returns rest on.
cautioned as (
    select
        current.*,
        list_transform(if(subject = 'excess', ['fund', 'benchmark'], [subject]), lambda part: {
            'subject': part, 'family': 'return', 'metric': 'return', 'standard': served.standard, 'as_of': to_day,
            'currency': currency, 'converted_from': converted_from, 'start_date': start_date, 'end_date': end_date
        }) as parts,
        case
            when why is null and suspects is not null
                then list_filter(
                    suspects, lambda reach: list_bool_or(list_transform(parts, lambda part: rests_on(part, reach)))
                )
        end as grounds
    from current
    left join cautions using (share_class)
    left join (
        -- A suspect reaches a class through the standards that prescribe returns, if it has one.
        select share_class, basis, arg_min(standard, (not list_contains(families, 'return'), standard)) as standard
        from class_standards
        semi join scope using (share_class)
        group by share_class, basis
    ) as served using (share_class, basis)
),

reasons as (
    select why, sentence(why) as reason, reason_code(why) as reason_code
    from (select distinct why from current) as named
)

select
    cautioned.* exclude (basis, cumulative, return_pa, parts, grounds),
    case when why is null then cumulative end as return,
    case when why is null then return_pa end as return_pa,
    reasons.reason, reasons.reason_code,
    caution_of(grounds) as caution,
    case when $unswung then 'unswung_nav' else basis end as basis,
    $gross and subject != 'benchmark' as gross
from cautioned
left join reasons using (why)
order by share_class, to_day, span, list_position(['fund', 'benchmark', 'excess'], subject);

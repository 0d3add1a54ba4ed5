-- kind: intermediate
-- grain: series
-- One row per class or index, life, kind of price and currency that figures are computed for. `standards` are the
-- definitions that it serves, and `families` the kinds of figure that these have.
with listed as (
    select share_class, basis, definition, rank, families
    from class_standards
    semi join scope using (share_class)
    union all
    select share_class, 'index', definition, rank, families
    from scope
    cross join standards
    where definition in (
        select prescribed.definition from prescribed
        where prescribed.subject = 'index'
    )
),

served as (
    select
        share_class, basis,
        string_agg(definition, ' ' order by rank) as standards,
        list_sort(list_distinct(flatten(list(families)))) as families
    from listed
    group by share_class, basis
),

priced as (
    select
        ranges.*, served.standards, served.families,
        unnest(list_prepend(ranges.currency, coalesce(classes.other_currencies, []))) as shown_in,
        coalesce(classes.closed, false) as closed,
        -- OAK 5.2: alternative groups that are priced quarterly show their risk on quarterly returns.
        case when classes.kind = 'alternative' and classes.pricing = 'quarterly' then 3 else 1 end as step,
        cast(classes.financial_year_end[:2] as integer) as year_end_month,
        classes.calendar, classes.benchmark_lag_days, scope.from_month,
        last_day(scope.to_month) as until_day
    from lives as ranges
    inner join served using (share_class, basis)
    inner join scope using (share_class)
    left join classes on ranges.share_class = classes.share_class and ranges.basis != 'index'
    where near_batch(ranges.share_class)
)

select
    cast(row_number() over (order by share_class, basis, shown_in, life_from) as integer) as series,
    * exclude (currency, shown_in),
    case when basis = 'index' then 'index' else 'fund' end as subject,
    shown_in as currency,
    nullif(priced.currency, shown_in) as converted_from
from priced

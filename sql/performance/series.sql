-- kind: intermediate
-- grain: series
-- One row per class or index, kind of price and currency that figures are computed for, and the standards it serves.
with priced as (
    select
        ranges.*,
        case ranges.basis
            when 'index' then ['oekb']
            when 'market' then ['sfama']
            else list_filter(classes.standards, lambda known: known != 'sfama' or classes.basis = 'nav')
        end as served,
        unnest(list_prepend(ranges.currency, coalesce(classes.other_currencies, []))) as shown_in,
        coalesce(classes.closed, false) as closed,
        coalesce(classes.front_load_pct, 0) as front_load_pct,
        -- OAK 5.2: alternative groups that are priced quarterly show their risk on quarterly returns.
        case when classes.kind = 'alternative' and classes.pricing = 'quarterly' then 3 else 1 end as step,
        classes.calendar,
        classes.benchmark_lag_days,
        scope.from_month,
        last_day(scope.to_month) as until_day
    from prepared.track_ranges as ranges
    inner join scope using (share_class)
    left join classes on ranges.share_class = classes.share_class and ranges.basis != 'index'
    where ranges.basis in ('nav', 'market', 'index') and near_batch(ranges.share_class)
)

select
    cast(row_number() over (order by share_class, basis, shown_in) as integer) as series,
    share_class,
    basis,
    case when basis = 'index' then 'index' else 'fund' end as subject,
    array_to_string(served, ' ') as standards,
    shown_in as currency,
    nullif(priced.currency, shown_in) as converted_from,
    first_date,
    last_date,
    inception,
    closed,
    front_load_pct,
    step,
    calendar,
    benchmark_lag_days,
    from_month,
    until_day
from priced
where len(served) > 0

-- name: class_names
-- One row per class, with its latest name.
select share_class, coalesce(arg_max(name, coalesce(valid_from, beginning())), share_class) as name
from share_classes
group by share_class;

-- name: values
-- One row per day with a delivered value of a series, whether it counts or was set aside. A class's is `adjusted` for
-- its distributions and splits.
with delivered as (
    select date, coalesce(nav, market_price) as value from nav
    where $feed = 'nav' and share_class = $series
    union all
    select date, level from index_levels
    where $feed = 'index_levels' and index = $series
    union all
    select date, rate from fx
    where $feed = 'fx' and base || '/' || quote = $series
    union all
    select date, rate_pct from rates
    where $feed = 'rates' and currency = $series
),

factors as (
    select date, arg_max(cumulative_factor, basis) as factor
    from prepared.adjustment_factors
    where $feed = 'nav' and share_class = $series
    group by date
)

select
    date, value,
    value * coalesce(factor, 1) as adjusted,
    case when $feed != 'rates' then 100 * (adjusted / lag(adjusted) over (order by date) - 1) end as move
from delivered
asof left join factors using (date)
where date between $first and $last
order by date;

-- name: beside
-- One row per series to show beside a class: up to three sisters, and the two largest indices of its benchmark.
select feed, series
from (
    select 'nav' as feed, sister.share_class as series, abs(sister.place - own.place) as distance, 3 as most
    from sister_classes as own
    inner join sister_classes as sister using (fund, currency)
    where own.share_class = $share_class and sister.share_class != $share_class
    union all
    select 'index_levels', index, -weight, 2
    from benchmark_legs
    where share_class = $share_class and $day between valid_from and valid_until
)
qualify row_number() over (partition by feed order by distance, series) <= most
order by feed desc, distance asc, series asc;

-- name: reached
-- One row per class whose figures may rest on these findings. The class that is asked for comes first, and peers last.
select share_class
from suspect_reach
where list_contains(cast($doubts as varchar[]), finding) and not is_index
group by share_class
order by share_class is distinct from $first, bool_and(is_peer), share_class;

-- name: users
-- One row per class that reads a series.
select distinct share_class
from series_uses
semi join share_classes using (share_class)
where feed = $feed and series = $series
order by share_class != $series, share_class;

-- name: suspect
-- One row per figure of a class, from a month end on, that rests on one of these findings.
select figure.*, 'suspect' as status
from figure_versions as figure
where
    figure.share_class = $share_class and figure.as_of >= $as_of and figure.value is not null
    and is_current(written_in, replaced_in)
    and exists (
        select 1 from suspect_reach as reach
        where
            reach.share_class = $share_class and list_contains(cast($doubts as varchar[]), reach.finding)
            and rests_on(figure, reach)
    )
order by standard desc;

-- name: withheld
-- One row per figure of a class, from a month end on, whose reason cites that delivery or series.
select *, 'withheld' as status
from figure_versions
where
    share_class = $share_class and as_of >= $as_of and is_current(written_in, replaced_in)
    and not list_contains($by_nature, reason_code(reason))
    and len(list_filter(
        string_split(reason, chr(10)),
        lambda one: cast(one ->> 'delivery_id' as integer) = $delivery_id or (one ->> 'series') = $series
    )) > 0
order by standard desc;

-- name: candidates
-- One row per figure that a release may hold: those of its month end, the calendar years before it, and the latest of
-- those that come once a financial year. Where a standard has no calendar years, December's 1Y return stands for one.
-- A metric of `last_known` that is withheld also has its latest value of twelve months.
-- What lies before a relaunch is not part of the class's track record.
with bare as not materialized (
    select figures.*
    from {{ source }} as figures
    anti join lives
        on
            figures.share_class = lives.share_class and lives.is_relaunched
            and lives.life_from > figures.as_of and lives.life_from <= $as_of
),

yearly as (
    select bare.*
    from bare
    inner join standards using (standard)
    inner join metrics using (metric)
    where
        as_of between cast($as_of - interval 18 month as date) and $as_of
        and list_contains($always || $by_standard, metric)
    qualify
        (
            (cost_year != 'rolling' or list_contains($always, metric))
            and as_of = max(as_of) over (partition by share_class, standard, metrics.family)
        )
        or (
            list_contains($last_known, metric) and period = '1Y'
            and as_of = max(as_of) filter (where value is not null) over (
                partition by share_class, standard, metric, period
            )
        )
)

select * from bare
where as_of = $as_of
union all
select * from yearly
where as_of < $as_of
union all
select * from bare
where
    as_of < $as_of and month(as_of) = 12 and subject in ('fund', 'benchmark', 'category')
    and case
        when period = '1Y' then metric = 'return' and year(as_of) >= year($as_of) - 10 and standard not in $by_years
        when period like '%CY' then year(as_of) = year($as_of + 1) - 1
        else regexp_full_match(period, '\d{4}')
    end;

-- name: returns
-- One row per return of the month end and of the December before.
select * from bare_figures
where as_of in ($as_of, make_date(year($as_of + 1) - 1, 12, 31)) and metric in ('return', 'return_pa');

-- name: has_more
-- One row: which of the next three statements can have a row.
select
    exists(
        select 1 from stored_reasons
        where
            as_of in ($as_of, make_date(year($as_of + 1) - 1, 12, 31))
            and not list_contains($by_nature, reason_code(reason))
    ) as withheld,
    exists(select 1 from history.single_figures) as yearly,
    exists(
        select 1 from benchmarks
        group by share_class
        having count(distinct valid_from) > 1
    ) as former_benchmarks;

-- name: withheld
-- Adds the other figures of those two days that are withheld.
insert into few_figures
select * from bare_figures
where
    as_of in ($as_of, make_date(year($as_of + 1) - 1, 12, 31))
    and value is null and metric not in ('return', 'return_pa') and not list_contains($yearly, metric);

-- name: yearly
-- Adds the figures that may come only once a year.
insert into few_figures
select * from bare_figures
where as_of between cast($as_of - interval 18 month as date) and $as_of and list_contains($yearly, metric);

-- name: former_benchmarks
-- Adds the earlier years of each benchmark that has changed.
insert into few_figures
select * from bare_figures
semi join (
    select share_class from benchmarks
    group by share_class
    having count(distinct valid_from) > 1
) using (share_class)
where
    subject = 'benchmark' and metric = 'return' and month(as_of) = 12
    and as_of < make_date(year($as_of + 1) - 1, 12, 31);

-- name: texts
-- One row per class, language of its factsheets and kind of text that it has in any language. The class's own comes
-- before its fund's and its company's, then the region's before the language's, then the latest.
-- A commentary is for one month: that of its valid_from, or else the first that is released after its delivery.
with houses as (
    select
        unnest(
            from_json($houses, '[{"company": "varchar", "publisher": "varchar", "language": "varchar"}]'),
            recursive := true
        )
),

listed as (
    select distinct company from houses
),

in_force as (
    select texts.* from texts
    inner join history.deliveries on texts.delivery_id = deliveries.delivery_id
    where
        case
            when kind != 'commentary' then coalesce(valid_from <= $as_of, true)
            else $as_of = coalesce(last_day(valid_from), (
                select arg_min(releases.as_of, releases.revision) from history.releases
                where releases.revision > deliveries.written_in and is_known(releases.revision)
            ), $as_of)
        end
),

owners as (
    select
        classes.share_class, houses.language,
        unnest([classes.share_class, classes.fund, classes.company, houses.publisher]) as named,
        unnest([1, 2, 3, 4]) as distance
    from classes
    left join listed on classes.company = listed.company
    inner join houses on coalesce(listed.company, '') = houses.company
)

select
    owners.share_class, owners.language, texts.kind,
    first(texts.text order by distance asc, length(texts.language) desc, texts.valid_from desc nulls last)
    filter (where texts.language in (owners.language, left(owners.language, 2))) as text
from owners
inner join in_force as texts on owners.named = texts.share_class
where texts.kind in ('objective', 'legal', 'contact', 'commentary')
group by all
order by all;

-- name: unowned
-- One row per name that has texts, and no class.
select distinct share_class from texts
where
    not list_contains($publishers, share_class)
    and not exists (
        select 1 from classes
        where texts.share_class in (classes.share_class, classes.fund, classes.company)
    )
order by share_class;

-- kind: view
-- grain: finding, share_class
-- needs: doubts
-- One row per finding of `doubts`, and class or index whose figures may rest on it: those of its `readers` and
-- `standards`, between two days. The `converting` readers rest on it only in a figure that is converted into one of its
-- `currencies`. The macro rests_on decides for each figure.
-- A spike `is_valued` where a month closes on it or the history begins. Else it bears on no month end but under the
-- `daily_standards`, for `daily_months`. It is no spike for a class whose distribution, benchmark or history is linked
-- on its day. A class `is_peer` if it is only compared with one that the finding reaches, from `from_day` to
-- `until_day`.
with open_doubts as materialized (
    select * from doubts
),

uses as (
    select doubts.*, share_class, input, only_in, from_day, until_day
    from (select *, unnest([series, '']) as named from series_uses) as series_uses
    inner join open_doubts as doubts on series_uses.feed = doubts.feed and named = coalesce(doubts.series, '')
),

used as materialized (
    select distinct finding, share_class, input, only_in, series, first_day, last_day
    from uses
    where
        first_day <= until_day and last_day >= from_day
        and case
            when series is null then true
            -- A class's own moves include those of the history that it absorbed, but its rows do not.
            when feed in ('nav', 'corporate_actions') and series != share_class
                then basis is null and cause != 'before_launch'
            when input = 'rates for benchmarks' then cause != 'not_euribor'
            when input = 'rates for risk' then cause != 'stopped_rates'
            when input = 'fx for distributions'
                then exists (
                    select 1 from corporate_actions as paid
                    semi join track_records as records
                        on paid.share_class = records.source_class and records.share_class = uses.share_class
                    where paid.ex_date between first_day and last_day and contains(series, main_currency(paid.currency))
                )
            else true
        end
),

reached as (
    select
        finding, share_class,
        list_sort(list(distinct reader)) as readers,
        list_sort(list_filter(
            readers, lambda one: one not in coalesce(list(reader) filter (where only_in is null), [])
        )) as converting,
        list_sort(list_distinct(flatten(list(only_in)))) as currencies,
        bool_or(input = 'fx for distributions') as converts_events,
        min(series) as series,
        min(first_day) as first_day,
        max(last_day) as last_day
    from (
        select used.*, reader from used  -- noqa: AM07
        inner join readings using (input)
        where by_value and not is_limited
        union all
        select used.*, reader from used
        inner join limited_readings using (share_class, input)
        where by_value and first_day <= until_day
    )
    group by finding, share_class
),

-- A benchmark is shown beside any returns. An index has figures under the standards that prescribe them.
served as (
    select  -- noqa: AM07
        share_class, standard, basis, money_market,
        if(list_has_any(families, ['return', 'risk']), families || ['benchmark'], families) as families
    from class_standards
    semi join reached using (share_class)
    union all
    select ranges.share_class, standard, 'index', money_market, list(distinct family) || ['index']
    from prepared.track_ranges as ranges
    semi join reached using (share_class)
    cross join prescribed
    inner join standards using (standard)
    where prescribed.subject = 'index' and ranges.basis = 'index'
    group by all
),

lagged as (
    select
        reached.* exclude (last_day), doubts.* exclude (finding, series, first_day, last_day),
        -- A lagged benchmark takes a level some days later.
        case
            when reached.last_day < forever() and doubts.feed = 'index_levels' and benchmark_lag_days > 0
                then weekday_of(weekday_number(reached.last_day) + benchmark_lag_days)
            else reached.last_day
        end as last_day,
        doubts.cause in ('suspect_move', 'sister_class') as is_move
    from reached
    inner join open_doubts as doubts
        on reached.finding = doubts.finding and reached.series is not distinct from doubts.series
    left join (select share_class, benchmark_lag_days from first_class_rows) using (share_class)
),

linked as (
    select distinct lagged.finding, lagged.share_class
    from (
        select share_class, valid_from - 1 as day, unnest(['index_levels', 'fx']) as feed from benchmarks  -- noqa: AM07
        union all
        select share_class, date, 'nav' from mergers
    ) as links
    inner join lagged
        on links.share_class = lagged.share_class and links.feed = lagged.feed and day between first_day and last_day
),

bounded as (
    select lagged.* replace (is_spike and not converts_events and linked.finding is null as is_spike)
    from lagged
    left join linked using (finding, share_class)
),

valued as (
    select distinct bounded.finding, bounded.share_class
    from prepared.valuations
    inner join bounded
        on valuations.share_class = bounded.share_class and price_date between first_day and last_day and is_spike
    where valuations.role in ('month_end', 'first')
),

-- Earlier formats released a class on a move from before the last complete calendar year, under all its standards.
released as (
    select bounded.finding, bounded.share_class
    from bounded
    inner join history.deliveries on bounded.newest_delivery = deliveries.delivery_id
    inner join history.releases on deliveries.written_in < releases.revision and not releases.is_final
    where
        is_move and is_known(releases.revision)
        and year(coalesce(taken_back_on, date)) < year(releases.as_of + 1) - 1
        and coalesce(list_contains(releases.share_classes, bounded.share_class), true)
),

own as materialized (
    select
        finding, share_class, readers, converting, series, currencies, first_day, last_day, is_spike, is_move, words,
        served.basis = 'index' as is_index,
        valued.finding is not null as is_valued,
        list(standard order by standard) as standards,
        list(standard order by standard) filter (where len(daily_families(families, readers)) > 0) as daily_standards,
        max(list_max(list_transform(daily_families(families, readers), lambda one: sample_months[one])))
            as daily_months,
        any_value(sample_months) as sample_months,
        bool_or(list_has_any(families, list_intersect(readers, comparing_readers()))) as is_compared
    from bounded
    inner join served using (share_class)
    left join valued using (finding, share_class)
    left join class_samples using (share_class)
    anti join released using (finding, share_class)
    where
        case
            when feed = 'rates' and not list_contains(readers, 'benchmark')
                then list_contains(families, 'risk') and coalesce(money_market = series, cause != 'not_euribor')
            else list_has_any(families, readers)
        end
        and coalesce(
            bounded.basis not in ('nav', 'market', 'own')
            or bounded.basis in (served.basis, replace(served.basis, 'own', 'nav')),
            true
        )
        and coalesce(list_contains(bounded.standards, standard), true)
    group by all
),

-- A class counts in its category while its master data says so, and it has prices. One whose master data was refused
-- may be any category's.
compared as (
    select  -- noqa: AM07
        finding, category, standards, converting, currencies, first_day, last_day, is_spike, is_move, is_valued, words,
        terms.valid_from as from_day,
        least(terms.valid_until, last_day(ranges.last_date)) as until_day
    from own
    inner join (select share_class, category, valid_from, valid_until from class_terms) as terms using (share_class)
    inner join prepared.track_ranges as ranges using (share_class)
    where is_compared and series is not null and first_day <= until_day
    union all
    select
        finding, category, (select list(standards.standard) from standards), [], [], beginning(), forever(), false,
        false, false, words, beginning(), forever()
    from open_doubts
    anti join share_classes on open_doubts.series = share_classes.share_class
    cross join (select distinct named.category from share_classes as named) as categories
    where is_refused_class
),

peers as (
    select
        finding, share_class,
        list_sort(list_distinct(flatten(list(distinct standards)))) as standards,
        min(converting) as converting,
        list_distinct(flatten(list(distinct currencies))) as currencies,
        min(first_day) as first_day,
        max(last_day) as last_day,
        bool_and(is_spike) as is_spike,
        bool_and(is_move) as is_move,
        bool_or(is_valued) as is_valued,
        min(words) as words,
        min(greatest(from_day, valid_from)) as from_day,
        max(least(until_day, valid_until)) as until_day
    from compared
    inner join (select share_class, category, valid_from, valid_until from class_terms) using (category)
    anti join own using (finding, share_class)
    where greatest(from_day, valid_from) <= least(until_day, valid_until)
    group by finding, share_class
)

select  -- noqa: AM07
    * exclude (is_compared, series), beginning() as from_day, forever() as until_day, false as is_peer
from own
union all by name
select *, comparing_readers() as readers, false as is_index, true as is_peer from peers

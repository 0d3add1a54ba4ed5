-- kind: view
-- grain: finding, share_class
-- needs: suspects
-- One row per suspect that nobody has acknowledged, and class or index whose figures may rest on it: those of its
-- `readers` and `standards`, between two days. The `converting` readers rest on it only in a figure that is converted
-- into one of its `currencies`. The macro rests_on decides for each figure.
-- A move `is_spike` where the next one takes it back, and `is_valued` where a month closes on it or the history begins.
with open_suspects as materialized (
    select * exclude (share_class, series), unnest(series) as series
    from suspects
    anti join history.acknowledgements
        on suspects.finding = acknowledgements.finding and is_known(acknowledgements.written_in)
),

used as materialized (
    select distinct finding, uses.share_class, input, only_in, first_day
    from open_suspects
    inner join series_uses as uses using (feed, series)
    where
        first_day <= uses.until_day and last_day >= uses.from_day
        and case
            -- A class's own moves include those of the history that it absorbed, but its rows do not.
            when feed in ('nav', 'corporate_actions') and series != uses.share_class
                then basis is null and cause != 'before_launch'
            when input = 'rates for benchmarks' then cause != 'not_euribor'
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
        list_sort(list_distinct(flatten(list(only_in)))) as currencies
    from (
        select finding, share_class, only_in, reader from used
        inner join readings using (input)
        where by_value and not is_limited
        union all
        select finding, share_class, only_in, reader from used
        inner join limited_readings using (share_class, input)
        where by_value and first_day <= until_day
    )
    group by finding, share_class
),

-- A benchmark is shown beside any returns. An index has figures under the standards that prescribe them.
served as (
    select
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

bounded as (
    select
        reached.*, cases.* exclude (finding, first_day, last_day),
        cases.first_day,
        -- A lagged benchmark takes a level some days later.
        case
            when cases.last_day = forever() then cases.last_day
            when cases.feed = 'index_levels' and benchmark_lag_days > 0
                then weekday_of(weekday_number(cases.last_day) + benchmark_lag_days)
            else cases.last_day
        end as last_day,
        cases.taken_back_on is not null as is_spike
    from reached
    inner join (select distinct on (finding) * from open_suspects) as cases using (finding)
    left join (select share_class, benchmark_lag_days from first_class_rows) using (share_class)
),

valued as (
    select distinct bounded.finding, bounded.share_class
    from prepared.valuations
    inner join bounded
        on valuations.share_class = bounded.share_class and price_date between first_day and last_day and is_spike
    where valuations.role in ('month_end', 'first')
)

select
    finding, share_class, readers, converting, cause, feed, series, date, delivery_id, line, message, gravity,
    currencies, first_day, last_day, taken_back_on, newest_delivery, found_in, is_spike,
    cause = 'suspect_move' as is_move,
    served.basis = 'index' as is_index,
    valued.finding is not null as is_valued,
    list(served.standard order by served.standard) as standards
from bounded
inner join served using (share_class)
left join valued using (finding, share_class)
where
    case
        when feed = 'rates' and not list_contains(readers, 'benchmark')
            then list_contains(families, 'risk') and coalesce(money_market = series, cause != 'not_euribor')
        else list_has_any(families, readers)
    end
    and coalesce(bounded.basis not in ('nav', 'market') or bounded.basis = served.basis, true)
group by all

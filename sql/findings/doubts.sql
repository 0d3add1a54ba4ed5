-- kind: view
-- grain: finding, series
-- needs: finding_details where doubt is not null
-- One row per open finding that makes figures suspect, and series of a feed that it bears on between two days. Without
-- a series, nobody can tell which, and it bears on all. Master data, which every figure reads, stands for a feed that
-- is not known, or that only documents read. `words` name it in a caution.
-- A price, level or exchange rate `is_spike` if it counts only until the next one.
with cases as materialized (
    select
        *,
        coalesce(case when cause = 'file_refused' then value end, feed) as meant_feed,
        at_intake and severity = 'error' and feed in ('nav', 'fx', 'index_levels') and date is not null
        and share_class is not null as is_refused_value,
        -- Of events, costs and flows, what a file leaves unread may be any class's.
        at_intake and severity = 'warning' and share_class is null
        and (code = 'assumed_reading' or not list_contains({{ accumulating_feeds }}, feed)) as is_of_its_rows
    from finding_details
    where doubt is not null
),

spans as (
    select doubt, unnest(series) as series, first_day, last_day from cases
    where is_suspect
    union all
    select cases.doubt, warned.series, warned.first_day, warned.last_day
    from cases
    inner join warned_series as warned using (delivery_id)
    where is_of_its_rows and not is_suspect
    union all
    select
        doubt,
        if(feed = 'texts' and share_class not in (select classes.share_class from classes), null, share_class),
        first_day,
        if(is_refused_value, if(feed = 'nav', date, coalesce(later.day - 1, date + 7)), forever())
    from cases
    asof left join (
        select index as name, date as day from index_levels
        union all
        select base || '/' || quote, date from fx
    ) as later on cases.share_class = later.name and cases.date < later.day
    where not is_of_its_rows and not is_suspect
)

select
    finding, spans.series, spans.first_day, spans.last_day, cause, date, standards, basis, taken_back_on,
    newest_delivery,
    if(meant_feed in (select split_part(readings.input, ' ', 1) from readings), meant_feed, 'share_classes') as feed,
    taken_back_on is not null or is_refused_value as is_spike,
    cases.feed = 'share_classes' and severity = 'error' and at_intake and share_class is not null as is_refused_class,
    concat(
        case
            when cause = 'source_down' then 'The source ' || value || ' is down'
            when cause = 'stray' then 'A file is not read'
            when severity = 'error' and at_intake then if(line is null, 'Refused file of ', 'Refused row of ')
            when cause = 'unknown_class' then 'Waiting row of '
            else if(share_class is null, 'Suspect file of ', 'Suspect row of ')
        end,
        if(cause in ('source_down', 'stray'), '', cases.feed),
        ' for ' || if(cause = 'unknown_class', spans.series, share_class),
        if(cause = 'file_refused', ' from ', ' on ') || date,
        ' (', concat(file, ', line ' || line, if(file is null, '', '; ')), 'finding ', finding, ')'
    ) as words
from (
    select doubt, series, min(first_day) as first_day, max(last_day) as last_day from spans
    group by all
) as spans
inner join cases on spans.doubt = cases.finding

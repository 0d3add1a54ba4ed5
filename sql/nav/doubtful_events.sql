-- kind: intermediate
-- needs: open_problems
-- needs: refused_rows
-- needs: former_currencies
-- needs: distributions
-- grain: track, date, verdict, delivery_id, line
-- One row per track and event that cannot be applied, which withholds the figures across it.
-- One whose date is unreadable is dated at the beginning, and withholds them all.
with stretches as (
    select tracks.track, batch_records.*
    from tracks
    inner join batch_records using (share_class, is_own)
    where tracks.is_class
)

select
    stretches.track,
    coalesce(problems.day, beginning()) as date,
    'refused_event' as verdict,
    because(
        case
            when problems.cause = 'gone_row' then problems.cause
            when problems.day is null then 'refused_undated_event'
            else 'refused_event'
        end,
        {
            'feed': problems.feed, 'series': problems.series, 'day': problems.day,
            'delivery_id': problems.delivery_id, 'line': problems.line
        }
    ) as reason,
    problems.delivery_id, problems.line
from open_problems as problems
inner join stretches on problems.series = stretches.source_class
where
    problems.feed = 'corporate_actions' and problems.severity = 'error' and not problems.deleted
    and coalesce(problems.day > stretches.from_day and problems.day <= stretches.until_day, true)
union all
select stretches.track, coalesce(day, beginning()), 'refused_event', reason, delivery_id, line
from refused_rows
inner join stretches on refused_rows.share_class = stretches.source_class
where feed = 'fund_events' and coalesce(day > stretches.from_day and day <= stretches.until_day, true)
union all
select
    track, ex_date,
    'unconverted_event',
    concat_ws(chr(10), rate_reason, because(
        case when currency is null then 'unlabelled_distribution' else 'unconverted_distribution' end, {
            'series': source_class, 'day': ex_date, 'to': price_currency, 'from': currency,
            'delivery_id': delivery_id, 'line': line
        }
    )),
    delivery_id, line
from distributions
where paid is null
union all
select
    stretches.track,
    changes.until_day + 1,
    'unlinked_currency',
    because('unlinked_currency', {
        'series': changes.share_class, 'day': changes.until_day + 1,
        'delivery_id': changes.delivery_id, 'line': changes.line
    }),
    changes.delivery_id, changes.line
from former_currencies as changes
inner join stretches on changes.share_class = stretches.source_class
where changes.leads_nowhere

-- kind: intermediate
-- grain: track, date, verdict, delivery_id, line
-- One row per track and event that cannot be applied, which withholds the figures across it.
-- One whose date is unreadable is dated at the beginning, and withholds them all.
with stretches as (
    select tracks.track, track_records.*
    from tracks
    inner join track_records using (share_class)
    where tracks.is_class
)

select
    stretches.track,
    coalesce(problems.day, beginning()) as date,
    'refused_event' as verdict,
    format(
        'A corporate action of {} {} was refused. Send it again, or withdraw it with deleted = true.',
        problems.series, coalesce('on ' || problems.day, 'with no readable ex-date')
    ) as reason,
    problems.delivery_id,
    problems.line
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
    track,
    ex_date,
    'unconverted_event',
    format(
        'The distribution of {} on {} cannot be converted to {}: {}',
        source_class, ex_date, price_currency,
        coalesce(
            'there is no ' || currency || ' rate for that day, or it is in doubt. Add or correct it in fx.',
            'it came when the class had another currency. Send it again with a currency column.'
        )
    ),
    delivery_id,
    line
from distributions
where paid is null
union all
select
    stretches.track,
    changes.until_day + 1,
    'unlinked_currency',
    format(
        '{} changes its currency on {}, but share_classes still has the old one. Send the new currency there.',
        changes.share_class, changes.until_day + 1
    ),
    changes.delivery_id,
    changes.line
from former_currencies as changes
inner join stretches on changes.share_class = stretches.source_class
where changes.leads_nowhere

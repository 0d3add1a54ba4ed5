-- kind: view
-- needs: open_problems
-- grain: delivery_id, line, feed, share_class, day
-- One row per refused row of a feed that would be wrong without it: a sum, a benchmark that has changed, a merger or a
-- change of currency. It withholds the figures of its day, or of every day if its date is unreadable.
select
    feed,
    series as share_class,
    day,
    because(if(cause = 'gone_row', cause, if(day is null, 'refused_undated_row', 'refused_row')), {
        'feed': feed,
        'series': series,
        'day': day,
        'remedy': case when day is null or detail is null then 'mend_file' else 'resend' end,
        'delivery_id': delivery_id,
        'line': line
    }) as reason,
    delivery_id, line
from open_problems
where
    list_contains({{ accumulating_feeds }} || {{ grouped_feeds }}, feed) and feed != 'corporate_actions'
    and not (feed = 'fund_events' and coalesce(detail similar to '(repositioning|indicative_history).*', false))
    and severity = 'error' and series is not null and not deleted

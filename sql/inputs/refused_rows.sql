-- One row per refused row of a feed whose rows are added up. Without it the sum would be wrong, so it withholds the
-- figures of its day, or of every day if its date is unreadable.
select
    feed,
    series as share_class,
    day,
    format(
        'A row of {} {} was refused. Send it again, or withdraw it with deleted = true.',
        feed, coalesce('for ' || day, 'with no readable date')
    ) as reason,
    delivery_id,
    line
from open_problems
where feed in ('costs', 'cash_flows', 'holdings') and severity = 'error' and series is not null and not deleted

-- kind: view
-- grain: delivery_id, line
-- needs: share_classes where valid_from is not null
-- One row per dated row of share_classes with a value that does not count, as its column cannot be dated.
with compared as (
    select
        dated.share_class, dated.valid_from, dated.delivery_id, dated.line,
        to_json(dated) as given,
        to_json(class_terms) as in_force,
        to_json(first_class_rows) as at_first
    from share_classes as dated
    inner join class_terms using (share_class, valid_from)
    inner join first_class_rows using (share_class)
),

ignored as (
    select
        *,
        list_filter(
            json_keys(given),
            lambda name: name not in ('issued_at', 'newest_issue', 'kept_from', 'written_in')
            and (given ->> name) is not null
            and (given ->> name) is distinct from (in_force ->> name)
            and (given ->> name) is distinct from (at_first ->> name)
        ) as names
    from compared
)

select
    'error' as severity,
    'share_classes' as feed,
    'undatable_change' as cause,
    share_class,
    valid_from as date,
    delivery_id, line,
    format(
        'The row of {} from {} changes {}, which cannot be dated, so that change is ignored. Give the same value as in '
        || 'the class''s first row, or correct that row for the whole history.{}',
        share_class, valid_from, array_to_string(names, ' and '),
        if(list_contains(names, 'currency'), ' A new currency also needs a currency_change in fund_events.', '')
    ) as message
from ignored
where len(names) > 0

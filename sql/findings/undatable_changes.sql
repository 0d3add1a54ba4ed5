-- kind: view
-- grain: delivery_id, line
-- needs: share_classes where valid_from is not null
-- adds_to: finding_details
-- One row per dated row of share_classes with a value that does not count, as its column cannot be dated.
with compared as (
    select
        dated.share_class, dated.valid_from, dated.delivery_id, dated.line,
        to_json(dated) as delivered,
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
            json_keys(delivered),
            lambda name: name not in ('issued_at', 'newest_issue', 'kept_from', 'written_in')
            and (delivered ->> name) is not null
            and (delivered ->> name) is distinct from (in_force ->> name)
            and (delivered ->> name) is distinct from (at_first ->> name)
        ) as names
    from compared
)

select
    'share_classes' as feed,
    share_class,
    valid_from as date,
    delivery_id, line,
    because(if(list_contains(names, 'currency'), 'undatable_change.currency', 'undatable_change'), {
        'columns': array_to_string(names, ' and ')
    }) as message
from ignored
where len(names) > 0

-- kind: view
-- grain: share_class
-- One row per class or index that has, or had, figures: the `fund` key of its partitions.
with partitioning as (
    select max(settings ->> '$.operation.partition_by') as column_name from current_settings
),

latest_classes as (
    select
        share_class,
        coalesce(
            case column_name when 'umbrella' then umbrella when 'company' then company end, fund, share_class
        ) as fund
    from history.share_classes
    cross join partitioning
    where not deleted
    qualify row_number() over (
        partition by share_class order by replaced_in is null desc, valid_from asc nulls first, written_in desc
    ) = 1
)

select share_class, fund
from latest_classes
union all
select distinct index, '(indices)'
from history.index_levels
anti join latest_classes on index_levels.index = latest_classes.share_class

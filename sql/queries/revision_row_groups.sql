-- Every change adds a revision, so this counts the checkpoints since row groups were last merged.
select count(distinct row_group_id) as row_groups
from pragma_storage_info('history.revisions')

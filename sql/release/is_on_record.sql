-- One row: whether the warehouse recorded a release with this note, which holds its manifest's hash.
select count(*) > 0 as is_on_record
from history.revisions
where kind = 'release' and note = $note

-- Equal rows count once; different ones are all refused.
delete from arrived
where rowid in (
    select twins.row_id from twins
    where twins.conflicting or twins.copy > 1
)

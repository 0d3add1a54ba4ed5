-- name: key_hashes
-- One row per row of the file: the hash of its key.
select hash({{ key }}) as key_hash
from staged;

-- name: twins
-- One row per row of the file whose key stands in it more than once.
create or replace temporary table twins as
select
    *,
    row_number() over (partition by {{ key }} order by line) as copy,
    min(line) over same_key as first_line,
    max(line) over same_key as last_line,
    count(distinct hash({{ values }})) over same_key > 1 as conflicting
from staged
where hash({{ key }}) in (select repeated_keys.key_hash from repeated_keys)
window same_key as (partition by {{ key }});

-- name: drop_twins
-- Equal rows count once; different ones are all refused.
delete from arrived
where rowid in (
    select twins.row_id from twins
    where twins.conflicting or twins.copy > 1
);

-- name: staged
-- One row per valid row of the file, in all the feed's columns.
create or replace temporary view staged as
select rowid as row_id, line, {{ projection }}
from arrived;

-- name: nothing_arrived
-- The table that a file's rows are gathered in, before any has come.
select {{ projection }}
where false;

-- name: add_column
-- Makes room for a column that the file has.
alter table {{ arrived }} add column {{ declarations }};

-- name: add_rows
-- Adds a part of the file.
insert into {{ arrived }} by name
select * from read_rows;

-- name: discard
-- Takes back the rows of a file that is refused as a whole.
truncate {{ arrived }};

-- name: slice_starts
-- One row per slice of about this many rows: the name that it starts with. A series is never divided.
with counted as (
    select {{ sliced_by }} as name, sum(count(*)) over (order by {{ sliced_by }}) - 1 as last_row
    from {{ rows }}
    group by {{ sliced_by }}
)

select min(name) as first_name
from counted
group by last_row // $rows
order by first_name;

-- name: key_hashes
-- One row per row of the slice: the hash of its key.
select hash({{ key }}) as key_hash
from {{ rows }} as probe
where {{ probe_in_slice }};

-- name: duplicates
-- One row per row of the file whose key stands in it more than once. `unread` is the hash of its cells that
-- are not stored, where those may tell two events apart.
select
    *,
    row_number() over (partition by {{ key }} order by line) as copy,
    min(line) over same_key as first_line,
    max(line) over same_key as last_line,
    count(distinct hash({{ values }})) over same_key > 1 as has_other_values,
    has_other_values or count(distinct unread) filter (where not deleted) over same_key > 1 as conflicting
from {{ rows }} as probe
inner join (select rowid as row_id, {{ projection }} from {{ arrived }}) using (row_id)
where hash({{ key }}) in (select repeated_keys.key_hash from repeated_keys)
window same_key as (partition by {{ key }});

-- name: drop_duplicates
-- Equal rows count once; different ones are all refused.
delete from {{ arrived }}
where rowid in (
    select duplicates.row_id from {{ duplicates }} as duplicates
    where duplicates.conflicting or duplicates.copy > 1
);

-- name: rows
-- One row per valid row of the file, in all the feed's columns.
select rowid as row_id, {{ projection }}
from {{ arrived }};

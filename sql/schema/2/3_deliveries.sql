-- What the versions of one file have in common: the number of the first.
alter table history.deliveries add column lineage integer;
-- Where the file last lay, which decides its rule. It is the one column that changes.
alter table history.deliveries add column last_path varchar;
-- The day after which its rows lay in the future. Null stands for the day on which it was taken in.
alter table history.deliveries add column read_on date;
-- The version of the reader that took it in.
alter table history.deliveries add column reader integer default 1;
-- The `precedence` of the version that was cut off inside a line, and that this one begins with.
alter table history.deliveries add column completes integer;
-- Whether any of its rows leaves columns as they were stored.
alter table history.deliveries add column "merges" boolean default false;  -- noqa: RF06
-- The identifier by which other documents amend or delete it.
alter table history.deliveries add column document varchar;

update history.deliveries set lineage = firsts.lineage, last_path = deliveries.file
from (
    select file, min(precedence) as lineage from history.deliveries
    group by file
) as firsts
where deliveries.file = firsts.file;

update history.deliveries set last_path = inbox_files.file
from (
    select delivery_id, arg_max(file, present) as file from history.inbox_files
    group by delivery_id
) as inbox_files
where deliveries.delivery_id = inbox_files.delivery_id;

-- One row per delivery and document that it amends or deletes.
create table history.document_links (delivery_id integer not null, document varchar not null, deletes boolean not null);

-- The class or index that the file's new name would give its rows, and that is not known yet.
alter table history.inbox_files add column awaits varchar;

-- A problem can arise or be answered after its delivery. Null stands for the delivery's own revision.
alter table history.problems add column written_in integer;
alter table history.closures add column written_in integer;
-- The `precedence` of the other delivery that a warning is about.
alter table history.problems add column concerns integer;

-- One row per valid row of the file, in all the feed's columns.
create or replace temporary view staged as
select rowid as row_id, line, {{ projection }}
from arrived

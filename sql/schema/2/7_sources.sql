-- One row per source that was down at the last run, by its folder under inbox/.
create table history.outages (source varchar not null, message varchar not null);

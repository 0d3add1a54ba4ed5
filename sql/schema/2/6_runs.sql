-- One row per run that had work. It stays open if the run fails or is killed, and the next run then continues it.
create table history.runs (
    -- The last revision before the run, and its own last one once it has ended.
    began_after integer not null,
    ended_with integer,
    -- The findings that were open before it. Once it has ended: those that it left, until the next run ends.
    findings varchar[],
    funds_computed integer not null,
    cells_computed integer not null
);

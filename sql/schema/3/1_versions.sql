-- One row per row that a file had and its next version lacks, where that withdraws it or leaves its meaning open.
-- The key is (series, day, detail), as in `problems`. A blend or portfolio that comes again has the start of a `detail`.
-- Intake works this out again for a version whose predecessor changes, so no figure is ever read from it.
create table history.gone_rows (
    delivery_id integer not null,
    series varchar not null,
    day date,
    detail varchar not null,
    is_group boolean not null,
    is_withdrawn boolean not null
);

-- `history` is what is stored. `main` and `prepared` hold views of it, which are laid anew after an upgrade.
create schema history;
create schema prepared;

-- One row. Its name and columns are the same in every format version.
create table warehouse_format (version integer not null, fingerprint varchar);
insert into warehouse_format values (1, null);

-- One row per transaction that changed what we know. Stored rows carry the revisions that wrote and replaced them.
create table history.revisions (
    revision integer not null,
    recorded_at timestamp not null,  -- UTC
    kind varchar not null,
    note varchar not null,
    user_name varchar not null,
    run_id varchar
);

-- One row per state of fundperf.toml, with the version and fingerprint of the calculation.
create table history.settings (
    written_in integer not null,
    settings json not null,
    version varchar not null,
    calculation varchar not null
);

-- One row per day asked for with `run --as-of`.
create table history.requested_days (written_in integer not null, day date not null);

-- One row, written by the first run that has prices.
create table history.grid (first_month date not null);

-- The feeds' own tables are made from their Pandera models.

-- One row per file taken in.
create table history.deliveries (
    delivery_id integer not null,
    written_in integer not null,
    feed varchar not null,
    file varchar not null,
    sha256 varchar not null,
    size bigint not null,
    reading_rule json not null,
    -- Its place among the deliveries. A file that is read again under a new rule keeps that of the first reading.
    precedence integer not null,
    refused boolean not null,
    rows_read bigint not null,
    rows_new bigint not null,
    rows_corrected bigint not null,
    rows_withdrawn bigint not null,
    -- Rows that repeat the current one or were issued before it. Only the delivery's bytes keep them.
    rows_passed_over bigint not null,
    first_day date,
    last_day date
);

-- One row per part of a delivered file's bytes, compressed with Zstandard.
create table history.contents (sha256 varchar not null, part integer not null, size integer not null, packed blob);

-- One row per revoked delivery.
create table history.revocations (delivery_id integer not null, written_in integer not null, reason varchar not null);

-- One row per refused row or file, and per remark on one. The row's key is (series, day, detail); null is unreadable.
create table history.problems (
    delivery_id integer not null,
    number integer not null,
    severity varchar not null,
    cause varchar not null,
    line bigint,
    value varchar,
    message varchar not null,
    series varchar,
    day date,
    detail varchar,
    amount double,
    deleted boolean not null
);

-- One row per problem and later delivery that answers it.
create table history.closures (delivery_id integer not null, number integer not null, closed_by integer not null);

-- One row per acknowledged warning.
create table history.acknowledgements (finding varchar not null, written_in integer not null, note varchar not null);

-- One row per path ever seen in the inbox, with its last bytes. `signature` spares us reading the file again.
create table history.inbox_files (
    file varchar not null,
    signature varchar,
    reading_rule json not null,
    delivery_id integer not null,
    present boolean not null
);

-- One row per file or folder that lay in the inbox outside any feed's folder at the last run.
create table history.strays (file varchar not null, message varchar not null);

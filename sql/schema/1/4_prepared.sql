-- What the daily prices boil down to. Each table has the columns of the query of its name in sql/nav/.
-- `share_class` also names an index, a currency pair or a money market; `basis` says which.

create table history.price_verdicts (
    share_class varchar not null,
    basis varchar not null,
    date date not null,
    verdict varchar not null,
    reason varchar not null,
    written_in integer not null,
    replaced_in integer
);

create table history.adjustment_factors (
    share_class varchar not null,
    basis varchar not null,
    date date not null,
    factor double not null,
    cumulative_factor double not null,
    written_in integer not null,
    replaced_in integer
);

create table history.valuations (
    share_class varchar not null,
    basis varchar not null,
    role varchar not null,
    day date not null,
    price_date date,
    adjusted double,
    price_currency varchar,
    link_rate double,
    doubt varchar,
    reason varchar,
    written_in integer not null,
    replaced_in integer
);

create table history.track_ranges (
    share_class varchar not null,
    basis varchar not null,
    currency varchar,
    first_date date not null,
    last_date date not null,
    inception date,
    written_in integer not null,
    replaced_in integer
);

create table history.price_findings (
    share_class varchar not null,
    severity varchar not null,
    feed varchar not null,
    cause varchar not null,
    date date,
    delivery_id integer,
    line bigint,
    message varchar not null,
    written_in integer not null,
    replaced_in integer
);

-- The columns, between blanks, that its rows leave as they were stored. Null for the deliveries of earlier formats.
alter table history.deliveries add column lacks varchar;
-- Those of `rows_passed_over` that the file's previous version had too. They need not be read again while it stands.
alter table history.deliveries add column rows_unchanged bigint default 0;
-- The `lineage` of the file that it is a copy of, or that lay at its path and was moved away, such as to a backup.
alter table history.deliveries add column follows integer;

-- One row per row that a delivery lacks of its file's previous version, or of the document `former_id` that it amends,
-- where that withdraws the row or raises a question. The key is as in `problems`. With `is_group`, it stands for all
-- that the delivery lacks of a blend or portfolio, and `detail` is the start of those rows'.
-- Intake works this out again when a version's predecessor changes, so no figure is ever read from it.
create table history.gone_rows (
    delivery_id integer not null,
    former_id integer,
    series varchar not null,
    day date,
    detail varchar not null,
    is_group boolean not null,
    is_withdrawn boolean not null,
    is_asked boolean not null
);

-- One row per delivery and ISIN in it that is no class's identifier, with the class that its rows went to, if any.
create table history.delivered_isins (delivery_id integer not null, isin varchar not null, share_class varchar);

-- It has the columns of sql/nav/suspect_moves.sql.
create table history.suspect_moves (
    share_class varchar not null,
    basis varchar not null,
    date date not null,
    previous_date date not null,
    taken_back_on date,
    move double not null,
    most double not null,
    feed varchar not null,
    delivery_id integer not null,
    line bigint not null,
    newest_delivery integer not null,
    value varchar not null,
    message varchar not null,
    written_in integer not null,
    replaced_in integer
);

-- It has the columns of sql/sisters/sister_moves.sql.
create table history.sister_moves (
    share_class varchar not null,
    price_date date not null,
    previous_date date not null,
    taken_back_on date,
    sister varchar not null,
    move double not null,
    most double not null,
    delivery_id integer not null,
    line bigint not null,
    newest_delivery integer not null,
    value varchar not null,
    message varchar not null,
    written_in integer not null,
    replaced_in integer
);

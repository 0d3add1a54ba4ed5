-- It has the columns of sql/nav/price_states.sql.
create table history.price_states (
    share_class varchar not null,
    month date not null,
    from_month date not null,
    judged_from date not null,
    moves integer not null,
    total double not null,
    squares double not null,
    written_in integer not null,
    replaced_in integer
);

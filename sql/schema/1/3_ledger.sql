-- One row per series that a revision changed, from the first day changed. They count as stale at once, through the
-- view `newly_stale`, and move to `stale` before anything is computed.
create table history.touches (
    cause integer not null,
    feed varchar not null,
    series varchar not null,
    day date not null,
    -- True where judging the prices found that a change reaches further back than its own day.
    derived boolean not null
);

-- One row per class, step and cause whose months must be computed. `cause` is a revision.
create table history.stale (
    share_class varchar not null,
    step varchar not null,
    from_month date not null,
    to_month date not null,
    cause integer not null
);

-- One row per ledger entry that a revision cleared: why that revision's figures were computed.
create table history.cleared (
    written_in integer not null,
    share_class varchar not null,
    step varchar not null,
    from_month date not null,
    cause integer not null
);

-- One row per thing that a person did and that no revision records. For a file that was entered or uploaded, it gives
-- the author and the reason of the next delivery of those bytes at that path. `after_revision` was the last by then.
create table history.actions (
    done_at timestamp not null,  -- UTC
    after_revision integer not null,
    user_name varchar not null,
    kind varchar not null,
    summary varchar not null,
    reason varchar,
    file varchar,
    sha256 varchar
);

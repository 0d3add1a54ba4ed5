-- name: causes_after
-- One row per delivery, revocation, setting or request that came after a revision, or that figures were computed for
-- since, the latest first.
select note
from history.revisions
where
    (revision > $revision and kind = 'delivery')
    or revision in (
        select cleared.cause from history.cleared
        where cleared.written_in > $revision
    )
order by revision desc;

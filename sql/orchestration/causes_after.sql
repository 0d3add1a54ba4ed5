-- One row per delivery, setting or request that figures were computed for after a revision.
select revisions.note
from history.revisions
where
    revisions.revision in (
        select cleared.cause from history.cleared
        where cleared.written_in > $revision
    )
order by revisions.revision

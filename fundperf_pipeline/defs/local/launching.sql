-- name: feeds_after
-- One row per feed that had a delivery taken in, or revoked, after a revision.
select distinct deliveries.feed
from history.deliveries
left join history.revocations using (delivery_id)
where greatest(deliveries.written_in, revocations.written_in) > $revision;

-- name: causes_after
-- One row per delivery, setting or request that figures were computed for after a revision.
select revisions.note
from history.revisions
where
    revisions.revision in (
        select cleared.cause from history.cleared
        where cleared.written_in > $revision
    )
order by revisions.revision;

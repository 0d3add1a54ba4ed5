-- name: is_behind
-- One row: whether the ledger has work, or feeds or figures changed after the revision that Dagster has.
select
    exists (select 1 from history.touches)
    or exists (select 1 from history.stale)
    or exists (
        select 1 from history.revisions
        where revision > $revision and kind in ('delivery', 'revocation', 'computation')
    ) as is_behind;

-- name: feeds_after
-- One row per feed that had a delivery taken in, or revoked, after a revision. After new settings it is every feed,
-- as they come with a new workspace and with an upgrade.
select deliveries.feed
from history.deliveries
left join history.revocations using (delivery_id)
where greatest(deliveries.written_in, revocations.written_in) > $revision
union
select unnest($feeds)
from history.settings
where written_in > $revision;

-- name: is_behind
-- One row: whether the ledger has work, or feeds or figures changed after the revision that Dagster has.
select
    exists (select 1 from history.touches)
    or exists (select 1 from history.stale)
    or exists (
        select 1 from history.revisions
        where revision > $revision and kind in ('delivery', 'revocation', 'computation')
    ) as is_behind;

-- kind: view
-- grain: delivery_id
-- One row per delivery in force: it is not revoked, and no document deletes it. Master data is deleted only by a
-- document of its own feed, as a class outlives the prices that it came with.
with unrevoked as (
    select deliveries.*
    from history.deliveries
    anti join history.revocations
        on deliveries.delivery_id = revocations.delivery_id and is_known(revocations.written_in)
    where is_known(deliveries.written_in)
),

deleted as (
    select links.document, unrevoked.feed
    from history.document_links as links
    inner join unrevoked using (delivery_id)
    where links.deletes
)

select unrevoked.*
from unrevoked
anti join deleted
    on unrevoked.document = deleted.document and (unrevoked.feed != 'share_classes' or deleted.feed = 'share_classes')

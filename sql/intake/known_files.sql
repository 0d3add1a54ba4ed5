-- One row per path that the inbox has had, with its last bytes.
select
    inbox_files.*,
    deliveries.sha256,
    deliveries.refused,
    deliveries.file as delivered_as,
    delivery_id in (select revocations.delivery_id from history.revocations) as revoked
from history.inbox_files
inner join history.deliveries using (delivery_id)

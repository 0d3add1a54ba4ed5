-- name: add_revocation
-- Records that a delivery no longer counts.
insert into history.revocations values ($delivery_id, $revision, $reason);

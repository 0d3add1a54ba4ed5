-- name: set_format
-- Records that the tables and views are this release's.
update warehouse_format set version = $version, fingerprint = $fingerprint;

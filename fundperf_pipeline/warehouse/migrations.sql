-- name: format
-- One row: the format version, and the fingerprint of the installed views.
select version, fingerprint
from warehouse_format;

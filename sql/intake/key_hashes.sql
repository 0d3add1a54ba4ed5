-- One row per row of the file: the hash of its key.
select hash({{ key }}) as key_hash
from staged

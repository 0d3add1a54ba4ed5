-- One row per row of the file whose key stands in it more than once.
create or replace temporary table twins as
select
    *,
    row_number() over (partition by {{ key }} order by line) as copy,
    min(line) over same_key as first_line,
    max(line) over same_key as last_line,
    count(distinct hash({{ values }})) over same_key > 1 as conflicting
from staged
where hash({{ key }}) in (select repeated_keys.key_hash from repeated_keys)
window same_key as (partition by {{ key }})

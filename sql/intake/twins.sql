-- One row per row of the file whose key stands in it more than once.
create or replace temporary table twins as
with repeated as (
    select hash({{ key }}) as key_hash
    from staged
    group by all
    having count(*) > 1
)

select
    *,
    row_number() over (partition by {{ key }} order by line) as copy,
    min(line) over same_key as first_line,
    max(line) over same_key as last_line,
    count(distinct hash({{ values }})) over same_key > 1 as conflicting
from staged
where hash({{ key }}) in (select repeated.key_hash from repeated)
window same_key as (partition by {{ key }})

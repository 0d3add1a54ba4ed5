-- One row per stored figure of these classes on a day. The range lets DuckDB skip the blocks of other classes.
select *
from figures
where
    share_class between $first and $last
    and share_class in (select unnest(from_json($classes, '["varchar"]')))
    and as_of = $as_of

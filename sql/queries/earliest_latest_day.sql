-- One row: the earliest of the days on which these classes have their latest returns.
select min(as_of) as as_of
from (
    select max(as_of) as as_of
    from history.returns
    where
        is_current(written_in, replaced_in) and may_be_latest(as_of, end_date)
        and (len($share_class) = 0 or list_contains($share_class, share_class))
    group by share_class
)

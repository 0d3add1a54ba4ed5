-- One row: the range of days with returns for these classes, and their latest month end.
select
    min(as_of) as first_day,
    max(as_of) as last_day,
    max(as_of) filter (where role = 'month_end') as last_month_end
from history.returns
where
    is_current(written_in, replaced_in) and subject = 'fund'
    and (len($share_class) = 0 or list_contains($share_class, share_class))

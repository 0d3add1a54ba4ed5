-- Takes the computed months out of the ledger, and leaves those before and after them.
delete from history.stale
where rowid in (select cleared_now.row_id from cleared_now);

insert into history.stale
select share_class, step, from_month, month_of(computed_from - 1), cause
from cleared_now
where from_month < computed_from
union all
select share_class, step, last_day(computed_to) + 1, to_month, cause
from cleared_now
where to_month > computed_to;

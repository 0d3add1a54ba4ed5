-- Moves what the pending touches make stale into the ledger.
insert into history.stale
select * from touched_figures
except
select * from history.stale;

truncate history.touches;

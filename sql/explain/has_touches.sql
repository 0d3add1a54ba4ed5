-- One row: whether any change has yet to reach the ledger.
select count(*) > 0 as found from history.touches

-- One row: whether rows wait for a class of this name.
select $name in (select share_class from waiting_rows) as is_awaited

-- Marks the ended mid-month rows that a newer price has retired. That is no restatement, and happens every day.
update history.{{ table }} set role = 'retired'
where rowid in (
    select stored_rows.row_id
    from stored_rows
    inner join prepared.track_ranges as ranges using (share_class)
    anti join requested_days on stored_rows.as_of = requested_days.day
    where stored_rows.role = 'latest' and ranges.basis = 'nav' and stored_rows.as_of < ranges.last_date
)

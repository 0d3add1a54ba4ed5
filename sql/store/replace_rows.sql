-- Ends the stored rows that have changed or are gone.
update history.{{ table }} set replaced_in = $revision
where rowid in (
    select stored_rows.row_id
    from stored_rows
    anti join kept_rows on stored_rows.row_id = kept_rows.stored_id
)

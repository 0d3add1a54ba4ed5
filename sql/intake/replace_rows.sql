-- Ends the stored rows that the file corrects or withdraws.
update history.{{ feed }} set replaced_in = $revision
where rowid in (
    select compared.stored_id from compared
    where not compared.passed_over
)

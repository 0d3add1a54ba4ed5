-- Stores the file's new rows, sorted so that reading one class skips the others.
insert into history.{{ feed }} by name
select
    staged.* exclude (row_id),
    $delivery_id as delivery_id,
    greatest(staged.issued_at, compared.newest_issue) as newest_issue,
    $revision as written_in
from staged
left join compared using (row_id)
where compared.passed_over is not true
order by {{ key }}

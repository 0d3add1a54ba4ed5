-- Stores the file's new rows, sorted so that reading one class skips the others. Only delivered columns are sorted.
insert into history.{{ feed }} by name
select *, $delivery_id as delivery_id, $revision as written_in
from (
    select columns(lambda name: list_contains(getvariable('delivered_columns'), name) or name = 'newest_issue')
    from (
        select staged.*, greatest(staged.issued_at, compared.newest_issue) as newest_issue
        from staged
        left join compared using (row_id)
        where compared.passed_over is not true
    )
    order by {{ key }}
)

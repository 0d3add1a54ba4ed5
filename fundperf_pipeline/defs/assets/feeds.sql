-- name: open_refusals
-- One row for each of the latest refused files and rows of a feed that nobody has mended, with the count of its kind.
select
    file, line, cause, value, message,
    cause = 'file_refused' as whole_file,
    count(*) over (partition by cause = 'file_refused') as refusals
from finding_details
where at_intake and severity = 'error' and feed = $feed
qualify row_number() over (partition by whole_file order by delivery_id desc, line asc) <= $most
order by delivery_id desc, line asc;

-- One row per file of corporate actions that was refused, whole or in a row whose class is unreadable.
select distinct file
from finding_details
where feed = 'corporate_actions' and severity = 'error' and at_intake and share_class is null
order by file

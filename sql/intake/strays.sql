-- One row per file or folder of the inbox that the last run could not take in.
select file, message
from history.strays
order by file

-- name: outages
-- One row per source that was down at the last run.
select source, message
from history.outages
order by source;

-- name: clear_outages
-- Makes way for this run's outages.
truncate history.outages;

-- name: add_outage
-- Records a source that is down.
insert into history.outages values ($source, $message);

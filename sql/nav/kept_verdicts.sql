-- kind: intermediate
-- grain: track, date, verdict
-- One row per stored verdict that is not judged again.
select tracks.track, verdicts.date, verdicts.verdict, verdicts.reason
from prepared.price_verdicts as verdicts
inner join tracks using (share_class, basis)
where verdicts.date < tracks.kept_until

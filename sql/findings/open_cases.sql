-- kind: view
-- grain: finding
-- needs: finding_details
-- One row per open finding, not yet gathered by cause. It `holds_release` if a latest month end waits for it.
select finding_details.*, recent.doubt is not null as holds_release
from finding_details
left join (
    select distinct finding as doubt from holds
    where is_recent
) as recent using (doubt)

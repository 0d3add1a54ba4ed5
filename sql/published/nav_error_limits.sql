-- kind: view
-- grain: share_class
-- One row per class: the NAV error, in percent, above which a correction is material.
select
    share_class,
    cast(settings -> '$.nav_error_limits' ->> coalesce(asset_class, 'other') as double) as nav_error_limit_pct
from classes
cross join current_settings

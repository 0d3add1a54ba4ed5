-- Records that a setting, or a requested day, makes figures stale from that day on.
insert into history.touches values ($revision, 'settings', $reach, coalesce(cast($day as date), beginning()), false)

-- kind: intermediate
-- grain: track
-- One row per class's track: the mean and standard deviation of its moves, without those doubted or across a gap.
select track, avg(move) as mean, stddev_samp(move) as deviation
from moves
inner join tracks using (track)
where
    tracks.is_class and date - previous_date <= tracks.move_days
    and move between 1 / getvariable('step_factor') and getvariable('step_factor')
group by track
having count(*) >= 30

-- One row per SFAMA figure of an earlier December that the class's factsheet of this day shows: the calendar years,
-- and the last three and five together (margin nos. 27-33).
select *
from figures
where
    share_class = $share_class and standard = 'sfama' and subject in ('fund', 'benchmark')
    and as_of < $as_of and as_of > $as_of - interval 10 year and last_day($as_of) = $as_of
    and (regexp_full_match(period, '\d{4}') or (period like '%CY' and year(as_of) = year($as_of + 1) - 1))

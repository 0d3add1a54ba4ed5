-- name: calendar_years
-- One row per figure of an earlier December that a factsheet of this day shows: ten calendar years, and the last few
-- of them together.
select *
from figures
where
    share_class = $share_class and subject in ('fund', 'benchmark')
    and as_of < $as_of and as_of > $as_of - interval 10 year and last_day($as_of) = $as_of
    and (regexp_full_match(period, '\d{4}') or (period like '%CY' and year(as_of) = year($as_of + 1) - 1));

-- name: known_since
-- One row under --known-at: when the last revision that counts was recorded.
select recorded_at from history.revisions
where revision = getvariable('known_revision');

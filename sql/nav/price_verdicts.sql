-- kind: stored
-- step: prices
-- grain: share_class, basis, date, verdict
-- One row per series, day and verdict: a price that is `set_aside` or `refused`, or a
-- `doubt` that withholds what spans it.
with verdicts as (
    select track, date, case when verdict = 'set_aside' then verdict else 'doubt' end as verdict, reason
    from doubtful_prices
    union
    select track, date, 'doubt', reason from doubtful_events
    inner join tracks using (track)
    where date >= tracks.kept_until
    union
    select track, date, 'set_aside', reason from flipped_rates
    union
    select track, date, 'refused', reason from refused_prices
    union
    select * from kept_verdicts
)

select
    tracks.share_class, tracks.basis, verdicts.date, verdicts.verdict,
    string_agg(distinct reason, chr(10) order by reason) as reason
from verdicts
inner join tracks using (track)
group by all

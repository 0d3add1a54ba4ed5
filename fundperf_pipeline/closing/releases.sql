-- name: recomputed
-- One row per class whose figures up to that month end were computed anew after that revision, with the latest cause.
select cleared.share_class, arg_max(revisions.note, cleared.cause) as cause
from history.cleared
inner join history.revisions on cleared.cause = revisions.revision
where cleared.written_in > $revision and cleared.from_month <= $as_of
group by cleared.share_class;

-- name: last_notices
-- One row per released month end: the revision of the last release that told its readers what had changed. A release
-- tells those of its own month end. The first of a month end tells those of the one that was released before it too.
with told as (
    select revision, as_of from history.releases
    union all
    select made.revision, max(earlier.as_of)
    from history.releases as made
    inner join history.releases as earlier on made.revision > earlier.revision and made.as_of >= earlier.as_of
    group by made.revision
)

select as_of, max(revision) as told_in, as_of < max(as_of) over () as is_superseded
from told
group by as_of
order by as_of;

-- name: gained
-- One row per class and standard with a final figure of that month end that a release went without. In December a
-- standard may leave the current year to the calendar year.
select distinct share_class, standard
from figures
anti join (
    select * from released
    where value is not null or reason_code = 'steady_benchmark'
) using (share_class, as_of, standard, subject, currency, metric, period)
where
    as_of = $as_of and status = 'final' and (period != 'YTD' or month(as_of) < 12)
    and share_class in (select unnest(cast($names as varchar[])));

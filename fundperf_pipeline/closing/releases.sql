-- name: recomputed
-- One row per class whose figures up to that month end were computed anew after that revision, with the latest cause.
select cleared.share_class, arg_max(revisions.note, cleared.cause) as cause
from history.cleared
inner join history.revisions on cleared.cause = revisions.revision
where cleared.written_in > $revision and cleared.from_month <= $as_of
group by cleared.share_class;

-- name: recomputed_months
-- One row per released month end up to which anything was computed anew since the last release.
select distinct as_of
from history.releases
where
    as_of >= (
        select min(cleared.from_month) from history.cleared
        where cleared.written_in > (select max(made.revision) from history.releases as made)
    )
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

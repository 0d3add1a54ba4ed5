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
where as_of >= (
    select min(cleared.from_month) from history.cleared
    where cleared.written_in > (select max(made.revision) from history.releases as made)
)
order by as_of;

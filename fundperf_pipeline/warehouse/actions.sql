-- name: record
-- Records an action.
insert into history.actions values ($now, $revision, $user, $kind, $summary, $reason, $file, $sha256);

-- name: log
-- One row per action, and per revision that is no computation. A file that was entered or uploaded stands once, with
-- its delivery. `findings` are those that an acknowledgement covers.
with handed_in as (
    select after_revision, file, sha256, min(delivery_id) as delivery_id, min(written_in) as written_in
    from authored_deliveries
    group by all
),

accepted as (
    select written_in, any_value(note) as reason, list(finding order by finding) as findings
    from history.acknowledgements
    group by written_in
),

revoked as (
    select written_in, min(delivery_id) as delivery_id, any_value(reason) as reason
    from history.revocations
    group by written_in
),

delivered as (
    select written_in, min(delivery_id) as delivery_id from history.deliveries
    group by written_in
),

done as (
    select
        done_at, user_name, kind, summary, reason, delivery_id,
        coalesce(handed_in.written_in, after_revision) as revision
    from history.actions
    left join handed_in using (after_revision, file, sha256)
    union all by name
    select
        recorded_at as done_at, user_name, kind, revision, run_id, findings,
        if(kind = 'release', split_part(note, ', manifest', 1), note) as summary,
        coalesce(accepted.reason, revoked.reason) as reason,
        coalesce(delivered.delivery_id, revoked.delivery_id) as delivery_id
    from history.revisions
    left join accepted on revision = accepted.written_in
    left join revoked on revision = revoked.written_in
    left join delivered on revision = delivered.written_in
    anti join handed_in on revision = handed_in.written_in
    where kind != 'computation'
)

select done.*, coalesce(delivery_id in (select revocations.delivery_id from history.revocations), false) as is_revoked
from done
where len($kinds) = 0 or list_contains($kinds, kind)
order by revision desc, done_at desc;

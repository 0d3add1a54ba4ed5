-- kind: view
-- grain: share_class, date, revision
-- large: yes
-- One row per corrected price: its error |old - new| / new in percent, and the revision that corrected it.
-- The wrong price may have been withdrawn or revoked before the right one came.
with priced as not materialized (
    select share_class, date, nav, currency, market_price, written_in, replaced_in
    from history.nav
    where not deleted
),

ended as not materialized (
    select * from priced
    where replaced_in is not null
),

withdrawn as (
    select ended.*
    from ended
    anti join priced
        on ended.share_class = priced.share_class and ended.date = priced.date and ended.replaced_in = priced.written_in
),

successions as (
    select former, latest
    from ended as former
    inner join priced as latest using (share_class, date)
    where former.replaced_in = latest.written_in
    union all
    select former, arg_min(latest, latest.written_in)
    from withdrawn as former
    inner join priced as latest using (share_class, date)
    where former.replaced_in < latest.written_in
    group by former
)

select
    latest.share_class, latest.date,
    latest.written_in as revision,
    price_error_pct(former.nav, former.currency, former.market_price, latest.nav, latest.currency, latest.market_price)
        as error_pct
from successions
where error_pct > 0

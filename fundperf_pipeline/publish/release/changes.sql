-- name: series
-- One row per class and series of a feed that it reads, with the inputs that it reads it as.
select feed, series, share_class, list(distinct input) as inputs
from series_uses
where share_class in (select unnest(cast($share_classes as varchar[])))
group by all;

-- name: doubted
-- One row per series and day whose value is doubted or set aside.
select distinct share_class, date from prepared.price_verdicts;

-- name: suspect
-- One row per series and day whose value is suspect, and that nobody has acknowledged.
select distinct share_class, date
from suspects
anti join history.acknowledgements using (finding)
where cause = 'suspect_move';

-- name: valued
-- One row per class and day whose price its figures read, with the kinds of price that its chart shows of that day.
with days as (
    select share_class, price_date as day, basis from prepared.valuations
    where role in ('month_end', 'first')
    union all
    select share_class, ex_date, null from corporate_actions
)

select share_class, day, list_distinct(list(basis)) as bases
from days
where share_class in (select unnest(cast($share_classes as varchar[])))
group by all;

-- name: versions
-- One row per row of a feed that stood at that revision and stands no longer, or the reverse.
select *
from history.{{ feed }}
where
    not deleted and {{ day }} <= $as_of
    and ((written_in <= $revision and replaced_in > $revision) or (written_in > $revision and replaced_in is null));

-- name: replaced_prices
-- One row per price that stood at that revision and stands no longer. What came and went in between reached no reader.
select share_class, date, currency, nav, market_price
from history.nav
where written_in <= $revision and replaced_in > $revision and not deleted;

-- name: prices
-- One row per price of a release that is another today.
select former, case when latest.date is not null then latest end as latest
from former_prices as former
left join (select share_class, date, currency, nav, market_price from nav) as latest
    on former.share_class = latest.share_class and former.date = latest.date
where former.nav is distinct from latest.nav or former.market_price is distinct from latest.market_price;

-- name: errors
-- One row per class and wrong price of its track record.
select distinct
    track_records.share_class, track_records.source_class, former.date,
    price_error_pct(former.nav, former.currency, former.market_price, latest.nav, latest.currency, latest.market_price)
        as error_pct
from former_prices as former
inner join nav as latest on former.share_class = latest.share_class and former.date = latest.date
inner join track_records on former.share_class = track_records.source_class
where error_pct > 0;

-- name: series
-- One row per class and series that its figures read. The feed is empty for the rows of a class.
with used as (
    select '' as feed, source_class as series, share_class from track_records
    union
    select 'index_levels', index, share_class from used_indices
    union
    select 'rates', unnest(other_currencies || [currency, 'EUR']), share_class from classes
    union
    select 'fx', pairs.base || '/' || pairs.quote, share_class
    from (select distinct base, quote from history.fx) as pairs
    inner join conversions
        on list_has_any([main_currency(pairs.base), main_currency(pairs.quote)], [from_currency, to_currency])
)

select feed, series, share_class from used
where share_class in (select unnest(cast($share_classes as varchar[])));

-- name: doubted
-- One row per series and day whose value is doubted or set aside.
select distinct share_class, date from prepared.price_verdicts;

-- name: suspect
-- One row per series and day whose value is suspect, and that nobody has acknowledged.
select distinct share_class, date
from suspects
anti join history.acknowledgements using (finding)
where cause = 'suspect_move';

-- name: closing_days
-- One row per class and closing price, which its chart shows.
select distinct share_class, price_date from prepared.valuations
where role = 'month_end' and share_class in (select unnest(cast($share_classes as varchar[])));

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

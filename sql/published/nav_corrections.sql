-- One row per corrected price: its error |old - new| / new in percent, and the revision that corrected it.
select
    share_class,
    date,
    former.replaced_in as revision,
    price_error_pct(former.nav, former.currency, former.market_price, latest.nav, latest.currency, latest.market_price)
        as error_pct
from history.nav as former
inner join history.nav as latest using (share_class, date)
where former.replaced_in is not null and former.replaced_in = latest.written_in and error_pct > 0

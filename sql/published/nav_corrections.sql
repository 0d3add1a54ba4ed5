-- One row per corrected price: its error |old - new| / new in percent, and the revision that corrected it.
select
    share_class,
    date,
    former.replaced_in as revision,
    100 * greatest(
        abs(former.nav * in_main_units(former.currency) / (latest.nav * in_main_units(latest.currency)) - 1),
        case when latest.nav is null then abs(former.market_price / latest.market_price - 1) end
    ) as error_pct
from history.nav as former
inner join history.nav as latest using (share_class, date)
where former.replaced_in is not null and former.replaced_in = latest.written_in and error_pct > 0

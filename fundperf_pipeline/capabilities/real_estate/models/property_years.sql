-- kind: intermediate
-- grain: series, as_of
-- One row per real-estate group and financial year: its accounts, and its closing NAV in the accounts' own currency.
select
    accounts.*, months.series, months.as_of, months.currency,
    -- A change of the year end makes one year short.
    greatest(month_end(month_number(months.as_of) - 12), months.first_date, (
        select last_day(max(earlier.date)) from property_accounts as earlier
        where earlier.share_class = accounts.share_class and earlier.date < month_of(accounts.date)
    )) as start_date,
    months.price_date,
    months.reason as price_reason,
    days.nav / terms.to_class_currency as closing_nav,
    days.delivery_id as nav_delivery_id,
    days.line as nav_line
from property_accounts as accounts
inner join classes using (share_class)
inner join
    class_months as months
    on accounts.share_class = months.share_class and last_day(accounts.date) = months.as_of
left join account_days as days on accounts.share_class = days.share_class and months.price_date = days.date
left join account_terms as terms
    on
        accounts.share_class = terms.share_class and terms.label = ''
        and covers_price(terms, accounts.date, accounts.delivery_id)
where classes.kind = 'real_estate' and months.converted_from is null and list_contains(months.families, 'property')
qualify row_number() over (partition by months.series, months.as_of order by accounts.date desc) = 1

-- kind: intermediate
-- needs: costs
-- grain: class_number, date, type
-- One row per cost of a class. `amount` is in today's currency, and null where it cannot be turned into it.
select
    ranges.class_number, costs.share_class, costs.date, costs.type, costs.months, costs.delivery_id, costs.line,
    month_number(costs.date) as month,
    costs.amount as delivered_amount,
    costs.amount * terms.link_rate as amount
from costs
inner join priips_ranges as ranges using (share_class)
left join priips_terms as terms
    on
        ranges.class_number = terms.class_number and terms.label = coalesce(costs.currency, '')
        and costs.date between terms.accounts_from_day and terms.until_day
        and costs.delivery_id >= terms.from_delivery and costs.delivery_id < terms.until_delivery
where costs.date <= month_end(ranges.last_month)

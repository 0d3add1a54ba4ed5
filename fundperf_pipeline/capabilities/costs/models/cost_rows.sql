-- kind: intermediate
-- grain: share_class, date, type
-- One row per cost of the batch's classes. `amount` is in today's currency, and null where it cannot be turned into it.
select
    costs.share_class, costs.date,
    month_number(costs.date) as month,
    costs.type,
    costs.amount as delivered_amount,
    costs.amount * terms.link_rate as amount,
    costs.delivery_id, costs.line
from costs
semi join scope using (share_class)
left join account_terms as terms
    on
        costs.share_class = terms.share_class and terms.label = coalesce(costs.currency, '')
        and covers_price(terms, costs.date, costs.delivery_id)

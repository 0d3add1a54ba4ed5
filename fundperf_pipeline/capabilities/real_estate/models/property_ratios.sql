-- kind: intermediate
-- grain: series, as_of, metric
-- One row per real-estate group, financial year and ratio of its accounts, with the columns that it `needs` (OAK 5.1).
select series, share_class, as_of, currency, start_date, price_reason, delivery_id, line, unnest(terms)
from (
    select
        *,
        unnest([
            (
                'rent_loss_rate', vacancy_losses + collection_losses, target_net_rent,
                'vacancy_losses, collection_losses and target_net_rent'
            ),
            ('debt_ratio', debt, property_value, 'debt and property_value'),
            ('ebit_margin', operating_profit, net_rental_income, 'operating_profit and net_rental_income'),
            ('ter_isa_gav', operating_expenses, mean_total_assets, 'operating_expenses and mean_total_assets'),
            ('ter_isa_nav', operating_expenses, mean_net_assets, 'operating_expenses and mean_net_assets'),
            ('roe', total_result, opening_net_assets, 'total_result and opening_net_assets'),
            (
                'roic', total_result + interest_expense, mean_total_assets,
                'total_result, interest_expense and mean_total_assets'
            ),
            ('distribution_yield', distribution_per_unit, closing_nav, 'distribution_per_unit'),
            ('payout_ratio', total_distribution, net_income, 'total_distribution and net_income')
        ]::struct(metric varchar, dividend double, divisor double, needs varchar)[]) as terms
    from property_years
)

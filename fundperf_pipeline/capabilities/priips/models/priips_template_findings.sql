-- kind: view
-- grain: share_class
-- needs: priips_descriptions
-- adds_to: finding_details
-- One row per running class whose row of the EPT lacks a mandatory column or its costs.
with booked as (
    select share_class, list(distinct type) as types from costs
    group by share_class
),

running as (
    select share_class from class_terms
    anti join mergers on class_terms.share_class = mergers.absorbed_class
    where
        valid_until = forever() and holding_period_years is not null and pricing != 'quarterly'
        and termination_date is null
),

lacking as (
    select
        share_class, delivery_id, line,
        array_to_string(lacks || list_filter([
            case
                when list_contains(types, 'operating') is not true
                    then
                        '03060_Ongoing_Costs_Management_Fees_And_Other_Administrative_Or_Operating_Costs'
                        || ' (operating costs in costs)'
            end,
            case
                when list_contains(types, 'transaction') is not true
                    then '03080_Ongoing_Costs_Portfolio_Transaction_Costs (transaction costs in costs, or a 0)'
            end
        ], lambda lack: lack is not null), '; ') as named
    from priips_descriptions
    semi join running using (share_class)
    left join booked using (share_class)
    where valid_until = forever()
)

select
    'share_classes' as feed,
    share_class, delivery_id, line,
    because('incomplete_ept', { 'columns': named }) as message
from lacking
where named != ''

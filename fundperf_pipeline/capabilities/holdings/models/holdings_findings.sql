-- kind: view
-- grain: share_class, delivery_id, line, message
-- needs: holdings
-- adds_to: finding_details
-- One row per portfolio or position that withholds a duration or an ex-ante tracking error.
with found as (
    select
        share_class, date, delivery_id, line,
        because(case
            when fault_code = 'portfolio_currencies' then 'portfolio_weights.currencies'
            when not by_value and abs(total - 100) < 0.1 then 'portfolio_weights.percent'
            else 'portfolio_weights'
        end, { 'reason': sentence(fault) }) as message
    from positions
    where fault is not null
    qualify row_number() over (partition by share_class, date, portfolio order by delivery_id desc, line asc) = 1
    union all
    select share_class, date, delivery_id, line, because('bond_terms', { 'position': position, 'terms': bond_lacks })
    from positions
    where bond_lacks is not null
    union all
    select
        share_class, date, delivery_id, line,
        because('unknown_position_index', {
            'index': positions.index,
            'hint': hint_at_index(positions.index, (select list(distinct levels.index) from index_levels as levels))
        })
    from positions
    anti join index_levels using (index)
    where positions.index is not null
    union all
    select share_class, date, delivery_id, line, because('no_index', { 'position': position })
    from positions
    qualify index is null and count(index) over (partition by share_class, date, portfolio) > 0
)

select 'holdings' as feed, * from found

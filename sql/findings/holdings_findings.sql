-- kind: view
-- grain: cause, share_class, delivery_id, line
-- needs: holdings
-- One row per portfolio or position that withholds a duration or an ex-ante tracking error.
with faults as (
    select
        'weights' as cause,
        share_class, date, delivery_id, line,
        format(
            '{} The figures of {} that rest on them are withheld. {}', sentence(fault), share_class,
            case
                when fault_code = 'portfolio_currencies'
                    then 'Send them all in the class''s currency. If they are, set currency in a [[files]] rule.'
                when not by_value and abs(total - 100) < 0.1 then 'Give weights as fractions: 0.6, not 60.'
                else 'Send the whole portfolio, with a market_value or a weight for every position.'
            end
        ) as message
    from positions
    where fault is not null
    qualify row_number() over (partition by share_class, date, portfolio order by delivery_id desc, line asc) = 1
    union all
    select
        'bond_terms',
        share_class, date, delivery_id, line,
        format(
            'The bond {} of {} lacks {}, so the duration is withheld. Send the row again in full; '
            || 'a zero bond has coupon_pct = 0.',
            position, share_class, bond_lacks
        )
    from positions
    where bond_lacks is not null
    union all
    select
        'unknown_index',
        share_class, date, delivery_id, line,
        format(
            'The index {} in {}''s holdings has no levels, so the ex-ante tracking error is withheld.{} '
            || 'Send them to index_levels, or correct the name.',
            positions.index, share_class,
            hint_at_index(positions.index, (select list(distinct levels.index) from index_levels as levels))
        )
    from positions
    anti join index_levels using (index)
    where positions.index is not null
    union all
    select
        'no_index',
        share_class, date, delivery_id, line,
        format(
            'The position {} of {} has no index, while others have, so the ex-ante tracking error is withheld. '
            || 'Name its segment''s series; for cash, a money-market index.',
            position, share_class
        )
    from positions
    qualify index is null and count(index) over (partition by share_class, date, portfolio) > 0
)

select 'error' as severity, 'holdings' as feed, * from faults

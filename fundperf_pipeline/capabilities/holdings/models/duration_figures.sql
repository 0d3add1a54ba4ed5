-- kind: figures
-- step: risk
-- needs: holdings
-- needs: supplied_figures
-- grain: share_class, as_of, standard, subject, currency, metric, period
-- One row per duration of a portfolio with bonds, weighted over the whole portfolio (OAK 4, 6 and 9.7). A supplied
-- one is taken instead.
with portfolios as (
    select
        positions.share_class, positions.as_of,
        positions.portfolio as subject,
        positions.currency, positions.date,
        coalesce(
            min(withheld),
            min(because('bond_terms', {
                'position': position, 'day': positions.date, 'columns': bond_lacks,
                'delivery_id': positions.delivery_id, 'line': positions.line
            })) filter (where bond_lacks is not null)
        ) as reason,
        sum(bonds.share * bonds.modified) as modified,
        sum(bonds.share * bonds.macaulay) as macaulay
    from month_positions as positions
    left join bond_durations as bonds using (share_class, as_of, portfolio, position)
    group by positions.share_class, positions.as_of, subject, positions.currency, positions.date
    -- A refused position may be the only bond.
    having bool_or(is_bond or (portfolio = 'fund' and has_refusal))
),

candidates as (
    select
        portfolios.* exclude (modified, macaulay),
        metric,
        case when reason is null then case metric when 'modified_duration' then modified else macaulay end end as value
    from portfolios
    cross join (values ('modified_duration'), ('macaulay_duration')) as durations (metric)
    union all by name
    select * exclude (delivery_id, line), 'fund' as subject
    from supplied_values
    where metric like '%duration'
)

select candidates.* exclude (date), served.standard, served.period, date as start_date, date as end_date
from candidates
inner join series using (share_class, currency)
inner join served_figures as served
    on series.series = served.series and candidates.subject = served.subject and candidates.metric = served.metric
qualify row_number() over (
    partition by share_class, as_of, standard, served.subject, served.metric order by note nulls last
) = 1

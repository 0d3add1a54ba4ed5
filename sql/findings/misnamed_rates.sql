-- kind: view
-- grain: share_class, value
-- needs: rates where name is not null
-- adds_to: suspects
-- One row per name of EUR rates that says that they are not one-month Euribor, where a class has a standard that
-- prescribes it (OeKB 3.4).
select
    'rates' as feed,
    currency as share_class,
    min(rates.date) as date,
    max(rates.date) as last_day,
    arg_min(rates.delivery_id, rates.date) as delivery_id,
    arg_min(line, rates.date) as line,
    max(rates.delivery_id) as newest_delivery,
    name as value,
    because('not_euribor', { 'last_day': max(rates.date) }) as message
from rates
where
    currency = 'EUR' and currency in (select class_standards.money_market from class_standards)
    and regexp_matches(
        lower(name),
        'eonia|(^|[^a-z])[e€]ste?r\b|short.term rate|overnight|tagesgeld|libor|\bbills?\b|bubill|deposit|einlage|'
        || 'refinan|saron|sofr|sonia|week|woche|semaine|\b1 ?[wy]\b|1.year|euribor1[wy]|'
        || '(^|[^0-9])([2369]|12)[ _-]?(m\b|md|mo|mes)|(three|six|nine|twelve|drei|sechs|zwölf).?mon'
    )
group by currency, name

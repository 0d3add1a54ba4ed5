-- kind: view
-- large: yes
-- grain: none
-- One row per dated row of any feed, with its series: a class, an index, a currency or a pair of them.
select 'nav' as feed, share_class as series, date, delivery_id from nav
union all
select 'fx', base || '/' || quote, date, delivery_id from fx
union all
select 'rates', currency, date, delivery_id from rates
union all
select 'index_levels', index, date, delivery_id from index_levels
union all
select feed, share_class, date, delivery_id from dated_rows

-- One row per merger that gives its class another history, or none, with what a footnote says of it.
select
    mergers.share_class,
    mergers.date,
    'merger' as type,
    coalesce(absorbed.name, mergers.absorbed_class) as absorbed,
    links,
    restarts,
    note
from mergers
left join classes as absorbed on mergers.absorbed_class = absorbed.share_class
where links or restarts
order by all

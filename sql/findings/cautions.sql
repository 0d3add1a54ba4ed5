-- kind: view
-- grain: share_class
-- needs: suspect_reach
-- One row per class or index with suspect data: its rows of suspect_reach, the latest first, each put into `words`.
select
    share_class,
    list({
        'readers': readers, 'converting': converting, 'standards': standards, 'currencies': currencies,
        'first_day': reach.first_day, 'last_day': reach.last_day,
        'is_move': is_move, 'is_spike': is_spike, 'is_valued': is_valued,
        'words': concat(
            case when cause = 'unknown_class' then 'Waiting' else 'Suspect' end, ' row of ', reach.feed,
            ' for ', if(cause = 'unknown_class', share_class, series), ' on ' || date,
            ' (inbox/', deliveries.file, ', line ' || line, '; finding ', finding, ')'
        )
    } order by reach.first_day desc, finding asc) as suspects
from suspect_reach as reach
inner join history.deliveries using (delivery_id)
group by share_class

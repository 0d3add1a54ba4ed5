-- kind: view
-- grain: share_class
-- needs: suspect_reach
-- One row per class or index with suspect data: its rows of suspect_reach, the latest first.
select
    share_class,
    list({
        'readers': readers, 'converting': converting, 'standards': standards, 'currencies': currencies,
        'first_day': reach.first_day, 'last_day': reach.last_day, 'from_day': from_day, 'until_day': until_day,
        'is_move': is_move, 'is_spike': is_spike, 'is_valued': is_valued, 'sample_months': sample_months,
        'words': words
    } order by reach.first_day desc, finding asc) as suspects
from suspect_reach as reach
group by share_class

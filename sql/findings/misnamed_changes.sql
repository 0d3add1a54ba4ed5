-- kind: view
-- grain: share_class, value
-- needs: share_classes where valid_from is not null
-- adds_to: suspects
-- One row per class whose dated change may have come under a misspelt identifier, and so has made a class of its own:
-- one that has only dated rows, with no launch date and no price, and is one slip of the keys away.
with unpriced as (
    select share_class, min(valid_from) as valid_from, min([delivery_id, line]) as first_row
    from share_classes
    anti join prepared.track_ranges using (share_class)
    group by share_class
    having count(valid_from) = count(*) and count(launch_date) = 0
)

select
    'share_classes' as feed,
    meant.share_class,
    unpriced.valid_from as date,
    forever() as last_day,
    first_row[1] as delivery_id,
    first_row[2] as line,
    unpriced.share_class as value,
    because('misnamed_change') as message
from unpriced
inner join (
    select distinct share_class from prepared.track_ranges
    where basis = 'nav' and length(share_class) >= 5
) as meant
    on damerau_levenshtein(letters_of(unpriced.share_class), letters_of(meant.share_class)) <= 1

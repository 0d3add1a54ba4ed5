-- kind: view
-- grain: share_class, date
-- needs: prepared.sister_moves
-- adds_to: suspects
-- One row per price that leaves a sister's. A step that a daily sister has shown is not repeated for a weekly one.
select
    'nav' as feed,
    'nav' as basis,
    share_class,
    price_date as date,
    taken_back_on,
    taken_back_on - 1 as last_day,
    delivery_id, line, newest_delivery, value, message,
    format('{:.3f}', move) as mark,
    abs(ln(move)) / most as gravity
from prepared.sister_moves as moves
where
    not exists (
        select 1 from prepared.sister_moves as earlier
        where
            earlier.share_class = moves.share_class and earlier.taken_back_on is null
            and earlier.price_date between moves.previous_date + 1 and moves.price_date - 1
            and abs(ln(moves.move / earlier.move)) < moves.most
    )

-- One row: whether a file that was named after no class, so that its rows wait, now has the name of one.
select
    case
        when $new_name in (select share_class from share_classes)
            then $old_name in (select share_class from waiting_rows)
        else false
    end as finds_its_class

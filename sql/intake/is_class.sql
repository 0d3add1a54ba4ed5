-- One row: whether a class has this name.
select $name in (select share_class from share_classes) as is_class

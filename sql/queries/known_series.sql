-- One row per class or index that figures can be asked for.
select share_class from history.share_classes
where is_known(written_in)
union
select share_class from history.track_ranges
where basis = 'index' and is_known(written_in)
order by share_class

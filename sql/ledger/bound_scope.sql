-- Sets the range of names that the macro near_batch admits.
set variable batch_range = (
    select [min(name), max(name)]
    from (
        select share_class as name from scope
        union all
        select absorbed_class from merger_chains
        semi join scope using (share_class)
    )
)

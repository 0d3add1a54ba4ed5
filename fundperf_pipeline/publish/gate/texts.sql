-- name: texts
-- One row per class, language of its factsheets and kind of text that it has in any language. The class's own comes
-- before its fund's and its company's, then the region's before the language's, then the latest.
with houses as (
    select
        unnest(
            from_json($houses, '[{"company": "varchar", "publisher": "varchar", "language": "varchar"}]'),
            recursive := true
        )
),

listed as (
    select distinct company from houses
),

owners as (
    select
        classes.share_class, houses.language,
        unnest([classes.share_class, classes.fund, classes.company, houses.publisher]) as named,
        unnest([1, 2, 3, 4]) as distance
    from classes
    left join listed on classes.company = listed.company
    inner join houses on coalesce(listed.company, '') = houses.company
)

select
    owners.share_class, owners.language, texts.kind,
    first(texts.text order by distance asc, length(texts.language) desc, texts.valid_from desc nulls last)
    filter (where texts.language in (owners.language, left(owners.language, 2))) as text
from owners
inner join texts on owners.named = texts.share_class and coalesce(texts.valid_from <= $as_of, true)
group by all
order by all;

-- name: unowned
-- One row per name that has texts, and no class.
select distinct share_class from texts
where
    not list_contains($publishers, share_class)
    and not exists (
        select 1 from classes
        where texts.share_class in (classes.share_class, classes.fund, classes.company)
    )
order by share_class;

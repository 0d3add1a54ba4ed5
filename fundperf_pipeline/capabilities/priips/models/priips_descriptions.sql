-- kind: view
-- needs: classes where list_contains(standards, 'priips')
-- grain: share_class, valid_from
-- One row per class and stretch of days: what the EPT says of it besides its figures, and the mandatory columns that it
-- `lacks`, each with what to deliver. Its texts are chosen as a factsheet's are, in the language that lacks least. The
-- narratives are given if it has a target_market in any language.
with published as (
    select
        classes.*,
        settings -> 'publish' as publish,
        from_json(publish -> 'companies', '"map(varchar, json)"')[classes.company] as house,
        if(house is null, nullif(publish ->> 'company', ''), coalesce(house ->> 'name', classes.company)) as publisher,
        coalesce(house ->> 'name', classes.company, publisher) as manufacturer,
        list_transform(
            from_json(coalesce(house ->> 'languages', publish ->> 'languages'), '["varchar"]'), lambda tag: tag[:2]
        ) as languages
    from classes
    left join current_settings on true
    where list_contains(classes.standards, 'priips')
),

offered as (
    select
        owners.share_class, owners.distance, texts.kind, texts.language as tag,
        coalesce(texts.valid_from, beginning()) as day,
        trim(regexp_replace(texts.text, '\s+', ' ', 'g')) as text
    from (
        select
            share_class,
            unnest([share_class, fund, company, publisher]) as named,
            unnest([1, 2, 3, 4]) as distance
        from published
    ) as owners
    inner join texts on owners.named = texts.share_class
    where texts.kind in ('objective', 'target_market', 'legal_form', 'other_risks', 'performance_link')
),

documents as (
    select share_class, date as day, value from supplied_figures
    where metric = 'sri'
),

stretches as (
    select share_class, day, lead(day - 1, 1, forever()) over (partition by share_class order by day) as valid_until
    from (
        select share_class, beginning() as day from published
        union
        select share_class, day from offered
        union
        select share_class, day from documents
    )
),

chosen as (
    select
        stretches.share_class, stretches.day, offered.kind,
        offered.tag[:2] as language,
        first(offered.text order by distance asc, offered.tag asc, offered.day desc) as text
    from stretches
    inner join offered on stretches.share_class = offered.share_class and stretches.day >= offered.day
    group by all
),

worded as (
    select share_class, day, language, map(list(kind order by kind), list(text order by kind)) as texts
    from chosen
    group by share_class, day, language
),

described as (
    select
        published.share_class, published.delivery_id, published.line,
        stretches.day as valid_from,
        stretches.valid_until, manufacturer, liquidity_risk, comprehension_alert, closed, spoken.language, worded.texts,
        coalesce(company_group, manufacturer) as manufacturer_group,
        documents.day as document_date,
        cast(documents.value as integer) as document_sri,
        list_position(languages, spoken.language) as preference,
        bool_or(worded.texts['target_market'] is not null) over (partition by published.share_class, stretches.day)
            as has_narratives
    from published
    inner join stretches using (share_class)
    cross join (values ('en'), ('de'), ('fr'), ('it')) as spoken (language)
    asof left join documents on stretches.share_class = documents.share_class and stretches.day >= documents.day
    left join worded
        on
            stretches.share_class = worded.share_class and stretches.day = worded.day
            and spoken.language = worded.language
)

select
    * exclude (preference),
    list_filter([
        case
            when manufacturer is null
                then
                    '00010_Portfolio_Manufacturer_Name and 00015_Portfolio_Manufacturer_Group_Name'
                    || ' (company in share_classes, or under [publish])'
        end,
        case
            when document_date is null
                then '00070_PRIIPs_KID_Publication_Date (the document''s sri in supplied_figures, with its date)'
        end,
        case when liquidity_risk is null then '01140_Liquidity_Risk (liquidity_risk in share_classes)' end,
        case
            when not closed and texts['performance_link'] is null
                then
                    '02190_Past_Performance_Link and 02200_Previous_Performance_Scenarios_Calculation_Link'
                    || ' (a performance_link in texts)'
        end,
        case
            when has_narratives and comprehension_alert is null
                then '04020_Comprehension_Alert_Portfolio (comprehension_alert in share_classes)'
        end,
        case
            when has_narratives and coalesce(length(texts['target_market']) > 4000, true)
                then
                    '04030_Intended_Target_Market_Retail_Investor_Portfolio'
                    || ' (a target_market of up to 4,000 characters in texts)'
        end,
        case
            when has_narratives and coalesce(length(texts['objective']) > 8000, true)
                then '04040_Investment_Objective_Portfolio (an objective of up to 8,000 characters in texts)'
        end,
        case
            when has_narratives and length(texts['other_risks']) > 200
                then
                    '04060_Other_Materially_Relevant_Risk_Narrative_Portfolio'
                    || ' (other_risks of up to 200 characters in texts)'
        end,
        case
            when has_narratives and coalesce(length(texts['legal_form']) > 300, true)
                then '04070_Type_Of_Underlying_Investment_Option (a legal_form of up to 300 characters in texts)'
        end
    ], lambda lack: lack is not null) as lacks
from described
qualify
    row_number() over (partition by share_class, valid_from order by len(lacks), preference nulls last, language) = 1

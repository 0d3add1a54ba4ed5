-- kind: intermediate
-- grain: share_class, standards, currency, as_of, span
-- One row per return that a category waits for: that of a peer which closed the month before, has not ended and lacks
-- this month's closing price, or one that is withheld for doubt. A history that lacks the start is not waited for.
with closed as (
    select
        share_class, valuations.basis,
        if(classes.pricing = 'quarterly', 3, 1) as step,
        month_number(valuations.day) as month
    from prepared.valuations
    inner join classes using (share_class)
    where valuations.role = 'month_end' and valuations.price_date is not null
),

unclosed as (
    select closed.*, month_end(closed.month + closed.step) as as_of
    from closed
    anti join closed as later
        on
            closed.share_class = later.share_class and closed.basis = later.basis
            and closed.month + closed.step = later.month
),

late as (
    select unclosed.*, lives.first_date
    from unclosed
    inner join lives
        on
            unclosed.share_class = lives.share_class and unclosed.basis = lives.basis
            and month_end(unclosed.month) between lives.life_from and lives.life_until
    left join class_ends on unclosed.share_class = class_ends.share_class
    where
        coalesce(unclosed.as_of <= class_ends.last_day, true)
        -- A class is dormant from the last price before its relaunch.
        and (
            (unclosed.share_class, unclosed.basis, unclosed.as_of) in (
                select valuations.share_class, valuations.basis, valuations.day from prepared.valuations
                where valuations.role = 'month_end' and valuations.price_date is null
            )
            or not exists (
                select 1 from fund_events as events
                where
                    events.share_class = unclosed.share_class and events.type = 'relaunch'
                    and events.date > month_end(unclosed.month)
            )
        )
),

compared as (
    select distinct definition, span, months from prescribed
    where subject = 'category'
),

unpriced as (
    select
        compared.definition as standards, terms.category, terms.fund, late.share_class,
        unnest(list_prepend(terms.currency, terms.other_currencies)) as currency,
        late.as_of, compared.span,
        because('peer_awaited', { 'series': late.share_class, 'day': late.as_of }) as reason
    from late
    inner join class_terms as terms
        on late.share_class = terms.share_class and late.as_of between terms.valid_from and terms.valid_until
    inner join class_standards as served on late.share_class = served.share_class and late.basis = served.basis
    inner join compared on served.definition = compared.definition
    where
        month_number(late.first_date) <= case compared.span
            when 'YTD' then last_year_end(month_number(late.as_of), 12)
            when 'FY' then last_year_end(month_number(late.as_of), cast(terms.financial_year_end[:2] as integer))
            else month_number(late.as_of) - compared.months
        end
        and coalesce(compared.months % late.step = 0, true)
),

converted as (
    select distinct share_class, currency, month_number(as_of) as month
    from history.returns
    where
        is_current(written_in, replaced_in) and role = 'month_end'
        and converted_from is not null and cumulative is not null
)

select * from unpriced
union all
select
    peers.standards, peers.category, peers.fund, peers.share_class, peers.currency, peers.as_of, peers.span,
    because('peer_withheld', { 'series': peers.share_class, 'day': peers.as_of })
from peer_returns as peers
inner join classes on peers.share_class = classes.share_class
left join converted
    on
        peers.share_class = converted.share_class and peers.currency = converted.currency
        and month_number(peers.as_of) - if(classes.pricing = 'quarterly', 3, 1) = converted.month
where
    peers.end_date is not null and peers.reason is not null
    and case reason_code(peers.reason)
        -- Exchange rates that start later are a short history too.
        when 'no_exchange_rate' then converted.month is not null and cast(peers.reason ->> 'day' as date) = end_date
        else peers.start_date is not null or reason_code(peers.reason) = 'unusable_closing_price'
    end

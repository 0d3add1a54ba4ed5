-- kind: intermediate
-- needs: reinvestments
-- grain: track, cause, date, line, message
-- One row per distribution that counts, but deserves a look.
with own as (
    select reinvestments.*
    from reinvestments
    semi join tracks on reinvestments.track = tracks.track and tracks.basis = 'nav'
),

warnings as (
    select
        *,
        'later_nav_ex' as cause,
        format(
            '{} has no price on the ex-date {}, so the distribution is reinvested at that of {}. '
            || 'Send that day''s price, or a reinvestment_nav.',
            source_class, ex_date, price_date
        ) as message
    from own
    where price_date > ex_date and given_nav is null
    union all
    select
        own.*,
        'no_fall',
        format(
            '{} pays {:.1f} % on {}, but its price does not fall. Check the ex-date, and that prices are not adjusted.',
            source_class, 100 * amount_at_nav_ex / nav_ex, ex_date
        )
    from moves
    inner join own on own.track = moves.track and own.price_date = moves.date
    inner join usual_moves on own.track = usual_moves.track and month_of(own.price_date) = usual_moves.month
    where
        moves.move - 1 > greatest(0.75 * amount_at_nav_ex / nav_ex, 4 * usual_moves.deviation, 0.002)
        and amount_at_nav_ex / nav_ex > 4 * usual_moves.deviation
    union all
    select
        own.*,
        'distant_nav_ex',
        format(
            'The distribution of {} on {} is reinvested at {}, but the NAV of {} is {}. Check its reinvestment_nav.',
            source_class, ex_date, spelled(given_nav), price_date, spelled(prices.price)
        )
    from prices
    inner join own on prices.track = own.track and prices.date = own.price_date
    where
        price_date - ex_date <= getvariable('move_days_monthly')
        and greatest(given_nav / prices.price, prices.price / given_nav) >= getvariable('step_factor')
    union all
    select
        own.*,
        'repeated_distribution',
        format(
            '{} pays {} on {} and again on {}. If the ex-date was moved, withdraw the other row with deleted = true.',
            own.source_class, spelled(own.amount), earlier.ex_date, own.ex_date
        )
    from own
    inner join own as earlier on own.track = earlier.track and own.type = earlier.type and own.amount = earlier.amount
    where own.ex_date - earlier.ex_date between 1 and 10 and own.amount > 0
)

select track, 'corporate_actions' as feed, cause, ex_date as date, delivery_id, line, message
from warnings

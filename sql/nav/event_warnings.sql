-- kind: intermediate
-- needs: reinvestments
-- grain: track, cause, date, line, message
-- One row per distribution that counts, but deserves a look.
with own as (
    select reinvestments.*
    from reinvestments
    semi join tracks on reinvestments.track = tracks.track and tracks.basis in ('nav', 'own')
),

warnings as (
    select *, because('later_nav_ex', { 'payer': source_class, 'price_date': price_date }) as message
    from own
    where price_date > ex_date and given_nav is null
    union all
    select
        own.*,
        because('no_fall', { 'payer': source_class, 'yield': format('{:.1f}', 100 * amount_at_nav_ex / nav_ex) })
    from moves
    inner join own on own.track = moves.track and own.price_date = moves.date
    inner join usual_moves on own.track = usual_moves.track and month_of(own.price_date) = usual_moves.month
    -- Where the move is suspect, that finding names the distribution.
    anti join outlying_moves on moves.track = outlying_moves.track and moves.date = outlying_moves.date
    where
        moves.move - 1 > greatest(0.75 * amount_at_nav_ex / nav_ex, 4 * usual_moves.deviation, 0.002)
        and amount_at_nav_ex / nav_ex > 4 * usual_moves.deviation
    union all
    select
        own.*,
        because('distant_nav_ex', {
            'payer': source_class, 'given_nav': spelled(given_nav), 'price_date': price_date,
            'price': spelled(prices.price)
        })
    from prices
    inner join own on prices.track = own.track and prices.date = own.price_date
    where
        price_date - ex_date <= getvariable('move_days_monthly')
        and greatest(given_nav / prices.price, prices.price / given_nav) >= getvariable('step_factor')
    union all
    select
        own.*,
        because('repeated_distribution', {
            'payer': own.source_class, 'amount': spelled(own.amount), 'first_day': earlier.ex_date
        })
    from own
    inner join own as earlier on own.track = earlier.track and own.type = earlier.type and own.amount = earlier.amount
    where own.ex_date - earlier.ex_date between 1 and 10 and own.amount > 0
)

select track, 'corporate_actions' as feed, reason_code(message) as cause, ex_date as date, delivery_id, line, message
from warnings

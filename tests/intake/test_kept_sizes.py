"""A correction may lack a distribution's amount, a split's units or a position's size."""

import pytest

from tests.intake.steps import assert_replay_agrees, causes, stored, take_in

pytestmark = pytest.mark.usefixtures("open_throughout")

KEY, MAY, JUNE = "share_class,ex_date,type", "2024-05-31", "2024-06-28"


def sent(company, feed, *lines):
    company.send(feed, "\n".join(lines))
    take_in(company)
    return causes(company)


def test_an_event_keeps_its_amount_or_units_or_waits_for_them(company):
    def events(*lines):
        return sent(company, "corporate_actions", *lines)

    events(f"{KEY},amount,old_units,new_units", f"A,{MAY},income,5,,", f"A,{MAY},split,,1,2")
    events(
        f"{KEY},payment_date", *(f"A,{day},{kind},2024-07-03" for day in (MAY, JUNE) for kind in ("income", "split"))
    )
    rows = [(MAY, 5, None, "2024-07-03"), (MAY, None, 2, "2024-07-03")]
    assert stored(company, "corporate_actions", "ex_date", "amount", "new_units", "payment_date") == rows
    errors = stored(company, "open_problems", "line", "severity", "message")
    assert [each[:2] for each in errors] == [(4, "error"), (5, "error")]
    assert "has no amount, and none" in errors[0][2] and "has no old_units and new_units" in errors[1][2]
    assert events(f"{KEY},amount,old_units,new_units", f"A,{JUNE},income,1,,", f"A,{JUNE},split,,1,3") == []
    assert_replay_agrees(company, "corporate_actions")
    # These may be meant as a new amount, and as new units.
    assert "has amount" in events(f"{KEY},Auszahlung je Stk", f"A,{MAY},income,6")
    assert "has units" in events(f"{KEY},amount", f"A,{MAY},split,3")


def test_a_position_keeps_its_size_or_waits_for_it(company):
    sent(company, "holdings", "share_class,date,position,market_value", f"A,{MAY},x,1", f"A,{MAY},y,2")
    assert sent(company, "holdings", "share_class,date,position,yield_pct", f"A,{MAY},x,3") == []
    assert stored(company, "holdings", "position", "market_value", "yield_pct") == [("x", 1, 3), ("y", 2, None)]
    assert sent(company, "holdings", "share_class,date,position,yield_pct", f"A,{JUNE},x,3") == ["nothing_to_keep"]

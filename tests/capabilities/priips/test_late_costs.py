"""A monthly booking that is late holds the PRIIPs figures back."""

from tests.company import month_ends
from tests.sql.calculation import Calculation


def test_only_a_priips_class_whose_monthly_costs_stop_before_its_closed_month_is_suspect():
    funds, days = Calculation(), month_ends("2023-12", 13)
    booked = {"LATE": days[1:-1], "WHOLE": days[1:], "IRREGULAR": days[-4:-1], "OTHER": days[1:-1]}
    for name, dates in booked.items():
        terms = {"pricing": "monthly", "standards": "bvi" if name == "OTHER" else "bvi priips"}
        funds.add_class(name, dict.fromkeys(days, 100), holding_period_years=5, **terms)
        funds.send("costs", [{"share_class": name, "date": day, "type": "operating", "amount": 10} for day in dates])
    found = funds.query("select share_class, date, effect, standards from finding_details where cause = 'late_costs'")
    assert found == [{"share_class": "LATE", "date": days[-1], "effect": "holds", "standards": ["priips"]}]

import datetime

import pytest

from fundperf_pipeline import clock
from fundperf_pipeline.feeds.registry import FEEDS

TODAY = clock.today()
EVENT = "share_class,date,type,absorbed_class,policy_unchanged,track_record,old_currency,index\nA,2024-01-31,"


@pytest.mark.parametrize(
    ("feed", "text", "named"),
    [
        ("nav", "share_class,date,nav\nA,2024-01-31,", "nav or market_price"),
        ("nav", "share_class,date,nav\nA,2024-01-31,0", "positive"),
        ("nav", "share_class,date,nav\n,2024-01-31,1", "share_class is empty"),
        ("nav", "share_class,date,nav,currency\nA,2024-01-31,1,francs", "francs"),
        ("nav", "share_class,date,nav,deleted\nA,2024-01-31,1,maybe", "true or false"),
        ("corporate_actions", "share_class,ex_date,type\nA,2024-01-31,income", "amount"),
        ("corporate_actions", "share_class,ex_date,type,amount\nA,2024-01-31,bonus,1", "one of income"),
        ("corporate_actions", "share_class,ex_date,type,new_units\nA,2024-01-31,split,4", "old_units"),
        ("fund_events", EVENT + "merger,,true,,,", "absorbed_class"),
        ("fund_events", EVENT + "merger,B,,,,", "policy_unchanged"),
        ("fund_events", EVENT + "merger,B,true,absorbed,,", "exchange_ratio"),
        ("fund_events", EVENT + "currency_change,,,,DEM,", "rate"),
        ("fund_events", EVENT + "indicative_history,,,,,X", "history_kind"),
        ("fx", "date,base,quote,rate\n2024-01-31,EUR,eur,1", "two currencies"),
        ("share_classes", "share_class,currency\nA,", "currency is empty"),
        ("share_classes", "share_class,currency,calendar\nA,CHF,Narnia", "calendar"),
        ("share_classes", "share_class,currency,benchmark_lag_days\nA,CHF,1.5", "whole number"),
        ("share_classes", "share_class,currency,financial_year_end\nA,CHF,02-31", "month and day"),
        ("share_classes", "share_class,currency,launch_date,termination_date\nA,CHF,2024-02-01,2024-01-31", "before"),
        ("holdings", "share_class,date,position,weight\nA,2024-01-31,P,", "market_value or weight"),
        ("benchmarks", "share_class,valid_from,index\nA,,X", "valid_from is empty"),
    ],
)
def test_a_row_that_breaks_a_rule_is_refused_in_plain_words(read, feed, text, named):
    found = read(text, feed)
    assert found.rows == []
    assert named in found.refused[2]


def test_pandera_cannot_be_switched_off(read, monkeypatch):
    from pandera.config import config_context

    monkeypatch.setenv("PANDERA_VALIDATION_ENABLED", "False")
    with config_context(validation_enabled=False):
        assert list(read("share_class,date,nav\nA,2024-01-31,-1").refused) == [2]


def test_a_refused_row_keeps_the_cells_that_could_be_read(read):
    (problem,) = read("share_class,ex_date,type,amount\nA,31.02.2024,income,1.5", "corporate_actions").problems
    assert (problem.value, problem.cells) == ("31.02.2024", {"share_class": "A", "type": "income", "amount": 1.5})


def test_prices_cannot_lie_ahead_but_ex_dates_can(read):
    days = [TODAY + datetime.timedelta(1), f"{TODAY:%Y-%m}", TODAY + datetime.timedelta(3), f"{TODAY.year + 2}-01"]
    found = read("\n".join(["share_class,date,nav", *(f"A,{day},1" for day in days)]))
    assert list(found.refused) == [4, 5]
    assert "future" in found.refused[4]
    assert read(f"share_class,ex_date,type,amount\nA,{days[3]},income,1", "corporate_actions").problems == []


@pytest.mark.parametrize("feed", FEEDS.values(), ids=FEEDS)
def test_a_withdrawal_needs_only_its_key(read, feed):
    key = [feed.columns[name] for name in feed.key if feed.columns[name].required]
    own = {"base": "EUR", "quote": "CHF", "currency": "CHF", "language": "en"}
    cells = ["2024-01-31" if c.kind == "date" else (*c.choices, own.get(c.name, "A"))[0] for c in key]
    found = read(f"{','.join(c.name for c in key)},deleted\n{','.join(cells)},true", feed.name)
    assert (found.column("deleted"), found.problems) == ([True], [])


def test_a_withdrawal_ignores_its_other_cells(read):
    found = read("share_class,date,nav,deleted\nA,2024-01-30,oops,true\nA,2024-01-31,-1,true\nA,x,1,true")
    assert (found.table("nav", "deleted"), list(found.refused)) == ([(None, True)] * 2, [4])


def test_a_wrong_check_digit_warns_and_loses_no_class(read):
    """US0378331005 is the example in ISO 6166's descriptions."""
    found = read("share_class,currency,isin\nA,USD,us0378331005\nB,USD,US0378331006", "share_classes")
    assert found.table("share_class", "isin") == [("A", "US0378331005"), ("B", None)]
    assert "US0378331006" in found.warnings
    found = read("share_class,date,nav\nUS0378331006,2024-01-30,1\nUS0378331006,2024-01-31,1")
    assert (len(found.rows), [problem.severity for problem in found.problems]) == (2, ["warning"])


def test_a_position_is_the_funds_by_default(read):
    assert read("share_class,date,position,weight\nA,2024-01-31,P,1", "holdings").column("portfolio") == ["fund"]

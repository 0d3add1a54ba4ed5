"""A relaunch starts a new track record: no figure spans it, and the earlier ones stay."""

import pytest
from pytest import approx

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.findings.overdue import class_states, due_date
from fundperf_pipeline.tracing.explain import FigureKey, explain
from tests.company import assert_same_figures
from tests.publish.releases import AS_OF
from tests.publish.verdicts import held
from tests.sql.calculation import Calculation
from tests.sql.relaunched_class import FIRST, NEW, OLD, RELAUNCH, Day


def of_class(figures, name):
    return {key[1:]: row for key, row in figures.items() if key[0] == name}


def test_earlier_figures_stay_and_the_dormant_months_have_none(built_figures, corrected_figures):
    earlier = {key: row for key, row in of_class(corrected_figures, "SLEEPER").items() if key[0] < FIRST}
    assert earlier == of_class(built_figures, "SLEEPER")
    assert max(key[0] for key in earlier) == max(OLD)


@pytest.mark.parametrize("name", ["REBORN", "SLEEPER"])
def test_the_new_life_has_the_figures_of_a_new_class(corrected, corrected_figures, name):
    def later(name):
        figures = of_class(corrected_figures, name).items()
        return {key: row for key, row in figures if key[0] >= FIRST and key[4] not in costs}

    costs = ("ter", "ter_with_fee", "performance_fee")
    assert_same_figures(later(name), later("FRESH"))
    growth = NEW[AS_OF] / 100 * (1 + 1 / NEW[Day(2023, 4, 30)])
    assert corrected.value(AS_OF, "oekb", "return", "SI", name, currency="EUR") == approx(100 * (growth - 1))
    starts = [row["start_date"] for row in corrected.figures(share_class=name) if row["as_of"] >= FIRST]
    assert min(filter(None, starts)) >= FIRST
    assert corrected.value("2022-09-30", "bvi", "ter", "1Y", name) is None
    for standard in ("sfama", "oekb", "bvi", "oak"):
        assert corrected.value(AS_OF, standard, "ter", "1Y", name) == approx(1.2)


def test_the_dormant_months_are_neither_overdue_nor_findings_nor_held_back(changed):
    assert [row["message"] for row in changed.findings() if row["share_class"] == "REBORN"] == []
    key = FigureKey("REBORN", Day(2021, 9, 30), "bvi", "fund", "EUR", "return", "1M")
    with open_warehouse(changed.workspace) as warehouse:
        [state] = [each for each in class_states(warehouse, with_figures=False) if each["share_class"] == "SLEEPER"]
        assert due_date(state, Day(2022, 3, 1), 2) is None
        assert due_date(state, Day(2022, 4, 1), 2) == FIRST
        assert "REBORN is dormant then" in explain(warehouse, key).reason
        assert "relaunched" in explain(warehouse, key._replace(as_of=AS_OF, period="3Y")).reason
        assert "REBORN" not in held(changed, key.as_of)


def test_a_publication_discloses_it_and_shows_only_the_new_life(june_release):
    assert june_release.held("REBORN") == set()
    assert min(row["start_date"] for row in june_release.rows(share_class="REBORN") if row["start_date"]) == str(FIRST)
    text = june_release.text("REBORN")
    assert all(words in text for words in ("relaunched on 12/03/2022", "A new manager", "100 on 14/03/2022"))


def test_both_lives_are_explained(explained):
    assert {key.as_of for key in explained if key.share_class == "REBORN"} >= {max(OLD), AS_OF}


@pytest.mark.parametrize("day", [max(OLD), AS_OF], ids=str)
def test_the_workbook_recomputes_both_lives(workbooks, day):
    assert {row["Check"] for row in workbooks["REBORN", day]} - {"no figure"} == {"agrees"}


def test_a_termination_date_before_the_relaunch_is_a_finding():
    company = Calculation()
    company.add_class(nav=OLD | NEW, standards="bvi", pricing="monthly", termination_date=max(OLD))
    company.send("fund_events", [{"share_class": "A", "date": RELAUNCH, "type": "relaunch"}])
    [finding] = company.findings("error")
    assert "no price counts after its termination_date" in finding["message"]

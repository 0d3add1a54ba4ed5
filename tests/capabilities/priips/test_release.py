"""The PRIIPs tables and pages of a release."""

import csv
import datetime

import lxml.html
import pytest
from pytest import approx

from fundperf_pipeline.publish.release.publishing import publish
from tests.capabilities.priips.funds import BONDS, DECEMBER, OLD, closings, scenarios
from tests.intake.steps import opened
from tests.publish.releases import lean_release
from tests.publish.verdicts import verdict

ON = datetime.date(2025, 1, 10)


@pytest.fixture(scope="module")
def company(funds, tmp_path_factory):
    company = funds.copy(tmp_path_factory.mktemp("release"))
    company.configure('[publish]\nlanguages = ["de-AT"]')
    with opened(company):
        company.held = verdict(company, DECEMBER).held_back
        [costless] = [
            row for row in company.findings() if (row["cause"], row["share_class"]) == ("no_proxy_costs", "NEW")
        ]
        company.cli("findings", "acknowledge", costless["finding"], "--note", "It charges nothing")
        yield company


@pytest.fixture(scope="module")
def release(company):
    return lean_release(company, DECEMBER, ON).outcome


def table(release, name):
    with (release.folder / "tables" / f"priips_{name}.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def page(release, share_class):
    return lxml.html.parse(str(release.folder / "priips" / f"{share_class}.de-AT.html")).getroot()


def test_only_a_fault_that_can_be_mended_holds_a_class_back(company, release):
    assert [(held.share_class, held.standard) for held in company.held] == [("NEW", "priips"), ("SPARSE", "priips")]
    assert [(held.share_class, held.standard) for held in release.held_back] == [("SPARSE", "priips")]


def test_the_scenario_table_and_its_history_are_rounded_to_ten(release):
    history = [row for row in table(release, "scenario_history") if row["share_class"] == "OLD"]
    assert len(history) == 2 * 25
    assert history[:2] == [row for row in table(release, "scenarios") if row["share_class"] == "OLD"]
    for row in history[1::2]:
        values = closings(OLD, 121, datetime.date.fromisoformat(row["as_of"]))
        assert int(row["moderate"]) == round(10000 * scenarios(values, 60)["moderate"] / 1.03 * 0.99, -1)
    with (release.folder / "figures.csv").open(encoding="utf-8") as stream:
        rows = [
            row for row in csv.DictReader(stream) if (row["share_class"], row["metric"]) == ("OLD", "scenario_stress")
        ]
    assert [float(row["published_value"]) for row in rows] == [float(row["stress"]) for row in history[:2]]
    shown = page(release, "OLD")
    assert shown.findtext(".//h1") == "Alt & <b>"
    assert shown.xpath("//li[@aria-current]/text()") == ["4"]
    amounts = ["".join(filter(str.isdigit, cell)) for cell in shown.xpath("//table[@id='scenarios']//td/b/text()")]
    assert amounts == [
        row[name] for name in ("stress", "unfavourable", "moderate", "favourable") for row in history[:2]
    ]
    assert len(shown.xpath("//table[@class='history']/tr")) == 2 * 25


def test_the_bars_are_of_ten_calendar_years_or_five_with_blanks(release):
    def bars(share_class, subject="fund"):
        rows = table(release, "past_performance")
        return {int(row["year"]): row[subject] for row in rows if row["share_class"] == share_class}

    decembers = closings(OLD, 121)[::12]
    assert bars("OLD") == {2015 + n: f"{100 * (decembers[n + 1] / decembers[n] - 1):.1f}" for n in range(10)}
    for subject in ("fund", "benchmark"):
        assert [year for year, value in bars("YOUNG", subject).items() if not value] == [2020, 2021]
    assert len(page(release, "YOUNG").find_class("bar")) == 6
    assert "kein volles Kalenderjahr" in page(release, "NEW").text_content()


def test_the_ept_leaves_the_front_load_out(release):
    rows = {row["00030_Portfolio_Identifying_Data"]: row for row in table(release, "ept")}
    assert set(rows) == {"AT0000000013", "YOUNG", "ALONE", "WEEKLY", "CASH"}
    old, cash = ({name[:5]: cell for name, cell in rows[each].items()} for each in ("AT0000000013", "CASH"))
    assert float(old["02060"]) == approx((scenarios(closings(OLD, 121), 60)["moderate"] * 0.99) ** 0.2 - 1, abs=1e-8)
    assert (old["01090"], old["01100"], old["01120"], old["02050"]) == ("4", "4", "5.0", "")
    assert float(cash["02090"]) == approx(scenarios(closings(BONDS, 121), 3)["favourable"] - 1, abs=1e-8)


def test_the_epts_columns_have_the_templates_names_and_order(release, reference_data):
    with (reference_data / "priips" / "ept-2.1-fields.csv").open(encoding="utf-8") as stream:
        fields = [row[1].strip() for row in csv.reader(stream)]
    ours = list(table(release, "ept")[0])
    assert ours == [field for field in fields if field in ours]


def test_publishing_again_makes_nothing_new_and_the_index_leads_to_the_pages(company, release):
    assert not publish(company.workspace, DECEMBER, ON).is_new
    assert "priips/OLD.de-AT.html" in (release.folder / "index.html").read_text(encoding="utf-8")

"""The PRIIPs tables and pages of a release."""

import csv
import datetime
import re

import lxml.html
import openpyxl
import pytest
from pytest import approx

from fundperf_pipeline import clock
from fundperf_pipeline.publish.release.publishing import publish
from tests.capabilities.priips.funds import BONDS, DECEMBER, OLD, closings, scenarios
from tests.intake.steps import opened
from tests.publish.releases import derivations_of, lean_release
from tests.publish.verdicts import verdict

ON = datetime.date(2025, 1, 10)


@pytest.fixture(scope="module")
def company(funds, tmp_path_factory):
    company = funds.copy(tmp_path_factory.mktemp("release"))
    company.configure('[publish]\nlanguages = ["de-AT", "fr"]')
    with opened(company):
        company.held = verdict(company, DECEMBER).held_back
        [costless] = [
            row for row in company.findings() if (row["cause"], row["share_class"]) == ("no_proxy_costs", "NEW")
        ]
        company.cli("findings", "acknowledge", costless["finding"], "--note", "It charges nothing")
        yield company


@pytest.fixture(scope="module")
def release(company):
    return lean_release(company, DECEMBER, ON, derivations=["OLD"], workbook=True).outcome


def table(release, name):
    with (release.folder / "tables" / f"priips_{name}.csv").open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def page(release, share_class):
    return lxml.html.parse(str(release.folder / "priips" / f"{share_class}.de-AT.html")).getroot()


def test_only_a_fault_that_can_be_mended_holds_a_class_back(company, release):
    for held_back, names in ((company.held, ["NEW", "SPARSE"]), (release.held_back, ["SPARSE"])):
        assert [held.share_class for held in held_back if held.standard == "priips"] == names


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
    assert shown.xpath("string(//li[@aria-current])") == "5", "that of its document"
    assert page(release, "YOUNG").xpath("string(//li[@aria-current])") == "4"
    assert "Szenarien auf der Benchmark (BONDS, STOCKS)." in page(release, "YOUNG").text_content()
    assert "Szenarien auf der Benchmark" not in shown.text_content()
    amounts = [
        "".join(filter(str.isdigit, cell)) for cell in shown.xpath("//*[@id='scenarios']//tr[@class='main']//a/text()")
    ]
    assert amounts == [
        row[name] for name in ("stress", "unfavourable", "moderate", "favourable") for row in history[:2]
    ]
    assert len(shown.xpath("//table[@class='priips history']/tr")) == 2 * 25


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


def test_a_change_of_policy_is_marked_and_a_merger_brings_no_other_funds_years(release):
    """Annex VIII points 15, 16 and 19."""
    assert page(release, "OLD").xpath("//*[@class='former']/b/text()") == ["2015", "2016", "2017", "2018"]
    assert "nicht mehr gelten" in page(release, "OLD").text_content()
    bars = {name: page(release, name).xpath("//*[@id='years']//span/text()") for name in ("OLD", "MERGED")}
    assert bars["MERGED"] == bars["OLD"] and not page(release, "MERGED").find_class("former")


def test_the_page_has_the_costs_and_no_holding(release):
    [row] = [row for row in table(release, "costs") if (row["share_class"], row["period"]) == ("MERGED", "1Y")]
    assert [row[part] for part in ("entry", "ongoing", "transaction", "total", "impact")] == [
        "200",
        "164",
        "5",
        "376",
        "3.8",
    ]
    shown = page(release, "MERGED")
    assert shown.xpath("//*[@id='composition']//a/text()")[:3] == ["200 EUR", "0 EUR", "164 EUR"]
    assert "für die Zielfonds" in shown.text_content() and "Secret" not in shown.text_content()
    assert "nicht alle Kosten bekannt" in page(release, "YOUNG").text_content()


def by_number(release, template, code):
    return {row[code]: row for row in ({n[:5]: c for n, c in row.items()} for row in table(release, template))}


def test_the_ept_leaves_the_front_load_out_of_the_scenarios_and_has_the_costs(release):
    rows = by_number(release, "ept", "00030")
    old, cash, merged = rows["AT0000000013"], rows["CASH"], rows["MERGED"]
    assert float(old["02060"]) == approx((scenarios(closings(OLD, 121), 60)["moderate"] * 0.99) ** 0.2 - 1, abs=1e-8)
    assert [old[n] for n in ("01090", "01095", "01100", "01120", "02050")] == ["5", "Y", "4", "5.0", ""]
    assert float(cash["02090"]) == approx(scenarios(closings(BONDS, 121), 3)["favourable"] - 1, abs=1e-8)
    assert [merged[n] for n in ("03010", "03060", "03080", "03095")] == ["0.02", "0.0167", "0.0005", "0.0008"]
    assert (old["00120"], old["04040"], rows["WEEKLY"]["01010"]) == ("deu", "Wachstum. Ertrag.", "52")
    costs = by_number(release, "emt", "00010")["MERGED"]
    assert [costs[n] for n in ("07020", "07100", "07130", "07140")] == ["0.02", "0.0167", "0.0005", "0.0008"]
    assert [costs[n] for n in ("08070", "08080", "08090", "08100")] == ["0.001", "0.0", "2024-01-01", "2024-12-31"]


def test_a_class_that_is_left_out_or_incomplete_is_named(company, release):
    gaps = {row["share_class"]: row for row in table(release, "gaps") if row["template"] != "EMT"}
    left_out = {name for name, row in gaps.items() if row["state"] == "left out"}
    assert left_out == {"ALONE", "QUARTERS", "SPARSE", "UNSET"}
    assert all(gaps[name]["reason"] for name in left_out)
    assert set(by_number(release, "ept", "00030")) == {"AT0000000013", "CASH"} | gaps.keys() - left_out
    assert any("leaves these classes out" in warning and "ALONE" in warning for warning in release.warnings)
    found = {row["share_class"]: row["message"] for row in company.findings() if row["cause"] == "incomplete_ept"}
    assert not found.keys() & {"OLD", "CASH"}
    assert re.findall(r"\d{5}", found["MERGED"]) == ["00070"] and "sri in supplied_figures" in found["MERGED"]


# By the field list's codification: what a cell must look like.
FORMATS = {
    r"V21 or": "V21",
    r"YYYY-MM-DD hh": r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d",
    r"YYYY-MM-DD ISO": r"\d{4}-\d\d-\d\d",
    r"Y ?/ ?N": "[YN]",
    r"floating decimal|in years": r"-?\d+(\.\d+)?",
    r"integer": r"\d+",
    r"Code ISO 4217": "[A-Z]{3}",
    r"ISO 639-2": "eng|deu|fra|ita",
    r"1 to 4": "[1-4]",
    r"One of the options": "[1-9]|99",
    r"Frequency": "0|1|2|4|12|24|52|104|252",
    r'"M", "I", "L"': "[MIL]",
    r"Use the following|string$": ".+",
}
# The sections that a column switches on, by the start of their numbers.
SECTIONS = {"03": "00007", "04": "00006", "06": "00008", "07": "00009", "08": None}


def fits(cell, codification):
    if bounds := re.match(r"number \[(\d+) - (\d+)", codification):
        return int(bounds[1]) <= int(cell) <= int(bounds[2])
    if most := re.match(r"(?:string ?\[|Alphanum \(max )(\d+)", codification):
        return len(cell) <= int(most[1])
    [pattern] = [pattern for start, pattern in FORMATS.items() if re.match(start, codification)]
    return re.fullmatch(pattern, cell)


def test_the_ept_has_the_field_lists_columns_codes_and_formats(company, release, reference_data):
    with (reference_data / "priips" / "ept-2.1-fields.csv").open(encoding="utf-8") as stream:
        fields = {row[1].strip(): (row[3], row[6]) for row in csv.reader(stream) if row[1][:5].isdigit()}
    found = {row["share_class"]: row["message"] for row in company.findings() if row["cause"] == "incomplete_ept"}
    for row in table(release, "ept"):
        assert list(row) == list(fields)
        cells = {name[:5]: cell for name, cell in row.items()}
        for name, (codification, need) in fields.items():
            if name[:2] in SECTIONS and cells.get(SECTIONS[name[:2]]) != "Y":
                assert not row[name], name
            elif row[name]:
                assert fits(row[name], codification), (name, row[name])
            elif need == "M" or name[:5] in ("00120", "02190", "02200", "02210"):
                assert name in found[cells["00030"]]
    complete = [row for row in table(release, "ept") if row["00030_Portfolio_Identifying_Data"] not in found]
    stamp = {"00005_File_Generation_Date_And_Time": ""}
    assert [row | stamp for row in table(release, "ept_to_send")] == [row | stamp for row in complete] != []
    old = by_number(release, "ept", "00030")["AT0000000013"]
    assert (old["00006"], old["00007"]) == ("Y", "Y")
    assert all(old[number] for number in ("02010", "03030", "03095", "04086", "04087", "04088", "04089", "04090"))


def test_the_emts_columns_have_the_field_lists_names_and_order(release, reference_data):
    with (reference_data / "priips" / "emt-4.3-fields.csv").open(encoding="utf-8") as stream:
        fields = [row[1] for row in csv.reader(stream)]
    ours = list(table(release, "emt")[0])
    assert ours == [field for field in fields if field in ours]


def test_the_page_is_linked_and_leads_on(release):
    assert 'href="priips/OLD.de-AT.html">PRIIPs-Kennzahlen' in (release.folder / "index.html").read_text(
        encoding="utf-8"
    )
    assert "../priips/OLD.fr.html" in (release.folder / "factsheets/OLD.fr.html").read_text(encoding="utf-8")
    links = [link.partition("#") for link in page(release, "OLD").xpath("//a/@href")]
    assert "OLD.fr.html" in [file for file, _, _ in links]
    assert all((release.folder / "priips" / file).is_file() for file, _, _ in links)
    derived, anchors = derivations_of(release.folder / "derivations/OLD.html"), [at for _, _, at in links if at]
    assert len(anchors) == 16 + 4 + 5 and all(derived[anchor]["Steps"] for anchor in anchors)
    sheets = openpyxl.load_workbook(release.folder / "figures.xlsx", read_only=True).sheetnames
    assert {f"priips_{name}" for name in ("scenarios", "costs", "past_performance", "ept", "emt")} <= set(sheets)


def test_publishing_again_makes_nothing_new(company, release, monkeypatch):
    """The templates say when they were made, which is no change."""
    monkeypatch.setattr(clock, "offset", clock.offset + datetime.timedelta(seconds=5))
    assert not publish(company.workspace, DECEMBER, ON).is_new


def test_a_corrected_page_says_so_and_when(company, release):
    company.send("costs", "share_class,date,type,amount,months\nOLD,2024-12-31,operating,19000,12")
    corrected = lean_release(company.run(), DECEMBER, ON + datetime.timedelta(4)).outcome
    [said] = page(corrected, "OLD").find_class("corrected")
    assert "14. Jänner 2025" in said.text_content() and said.xpath("a/@href") == ["../notice.de-AT.html"]
    assert not page(corrected, "CASH").find_class("corrected") and not page(release, "OLD").find_class("corrected")

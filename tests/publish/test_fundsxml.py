"""FundsXML as a recipient uses it."""

import shutil

from lxml import etree

from tests.publish.releases import AS_OF, lean_release, wavy
from tests.publish.varied import EXPORTED_CLASSES


def exported(release):
    return etree.parse(release.folder / "fundsxml.xml")


def applied(*documents):
    held = {}
    for element in (each for document in documents for each in document.iter("ShareClass")):
        name, action = element.findtext("Identifiers/OtherID"), element.findtext("PerformanceFigures/ActionCode")
        for value in element.iter("TotalReturn", "Performance", "Attribute"):
            fields = {leaf.tag: leaf.text for leaf in value.iter() if not len(leaf)}
            number = {tag: fields.pop(tag) for tag in list(fields) if "Value" in tag or tag == "Type"}
            key = name, value.tag, *fields.items()
            if action == "D":
                del held[key]
            else:
                assert held[key] != number if action == "M" else held.get(key, number) == number
                held[key] = number
        if element.find("Portfolios") is not None:
            held[name] = ["".join(code.itertext()).split() for code in element.iter("RiskCode")]
    return {key: value for key, value in held.items() if value}


def test_applying_the_amendment_gives_exactly_its_figures(original, corrected, tmp_path):
    """Among other changes, a price is another, a class has left a standard and a fund is held back."""
    company = corrected.company.copy(tmp_path)
    shutil.rmtree(company.root / "published")
    documents = first, second, afresh = [exported(each) for each in (original, corrected, lean_release(company))]
    assert applied(first, second) == applied(afresh) != applied(first)
    codes = {(each.findtext("../../Identifiers/OtherID"), each.text) for each in second.iter("ActionCode")}
    amended = {(name, code) for name, code in codes if code != "C" and name in EXPORTED_CLASSES}
    assert amended == {("B-OLD", "M"), ("A-YOUNG", "D"), ("GONE", "D")}
    assert [each.findtext(".//DataOperation") for each in documents] == ["INITIAL", "AMEND", "INITIAL"]


def test_both_validate(original, corrected, fundsxml_schema):
    for release in (original, corrected):
        fundsxml_schema.assertValid(exported(release))


def test_figures_stand_in_the_schemas_own_places(original):
    document = exported(original)
    [old] = document.xpath("//ShareClass[Identifiers/OtherID = 'B-OLD']")

    prices, year = wavy("2022-12"), "[CalculationPeriod = '1 Year'][CalculationMethod = 'BVI']"
    growth = prices[AS_OF] / prices[AS_OF.replace(year=2023)]
    in_euros = f".//TotalReturn[Currency = 'EUR'][AnnualizedFlag = 'false'][not(Investment)]{year}"
    assert old.xpath(f"{in_euros}[ValidityDate = '{AS_OF}']//PercentageValue/text()") == [f"{100 * (growth - 1):.2f}"]
    assert old.xpath(".//TotalReturn[Value/AbsoluteValue]/Investment/SavingsPlanFrequency/text()")[0] == "MNTH"
    assert old.xpath("string(../../../FundStaticData//Benchmark[BenchmarkID = 'B-OLD']/Name)") == "WORLD"
    assert [document.findtext(f".//Fund/Names[OfficialName='{fund}']/../Currency") for fund in "FGH"] == [
        "CHF",
        "EUR",
        "CHF",
    ]
    assert document.xpath("//OngoingCost[CostType = 'Ongoing Charges']/Percentage/text()") == ["1.20"]
    [closed] = document.xpath("//ShareClass[Identifiers/OtherID = 'CLOSED']")
    assert set(closed.xpath(".//Performance/CalculationMethod/text()")) == {"Time-weighted return"}
    key = {"share_class": "CLOSED", "metric": "volatility", "period": "1Y"}
    volatility = "//RiskCode[ListedCode = 'VOLATILITY OF RETURNS'][starts-with(Description, 'OAK BV, 1Y')]/Value/text()"
    [fund] = closed.iterancestors("Fund")
    assert list(map(float, fund.xpath(f".{volatility}"))) == [float(original.rows(**key)[0]["published_value"])]

"""FundsXML as a recipient uses it."""

import pytest
import xmlschema
from lxml import etree

from tests.company import Company, month_ends
from tests.publish.releases import AS_OF, Release, send_classes, wavy


@pytest.fixture(scope="module")
def documents(tmp_path_factory):
    """r1; r2 with a changed price, a class that left a standard and a fund that is held back; and r2 made afresh."""
    company = Company(tmp_path_factory.mktemp("fundsxml"))
    terms = {"nav": wavy("2022-12"), "standards": "bvi oekb", "fund": "F"}
    classes = {
        "A-YOUNG": terms | {"nav": wavy("2023-03"), "currency": "USD"},
        "B-OLD": terms | {"other_currencies": "EUR"},
        "CLOSED": terms | {"standards": "oak", "closed": True, "fund": "G", "fund_currency": "EUR"},
        "GONE": terms | {"fund": "H"},
    }
    send_classes(company, classes)
    company.send("fx", [{"base": "EUR", "quote": "CHF", "date": day, "rate": 0.98} for day in wavy()])
    company.levels("WORLD", wavy(phase=0.5), "CHF")
    company.send("benchmarks", "share_class,valid_from,index\nB-OLD,2022-12-31,WORLD")
    costs = {"share_class": "CLOSED", "type": "operating", "amount": 25_000}
    company.send("costs", [costs | {"date": day} for day in month_ends("2023-01", 18)])
    company.send("cash_flows", "share_class,date,amount\nCLOSED,2023-06-30,1000")
    first = Release(company.run())
    company.prices({AS_OF: wavy("2022-12")[AS_OF] + 1}, "B-OLD")
    company.send("share_classes", "share_class,currency,fund,standards\nA-YOUNG,USD,F,bvi")
    company.send("nav", f"share_class,date,deleted\nGONE,{AS_OF},true")
    second = Release(company.run())
    trees = [etree.parse(release.folder / "fundsxml.xml") for release in (first, second)]
    (company.root / "published").rename(company.root / "sent")
    first.folder = company.root / "sent" / str(AS_OF) / "r1"
    return *trees, etree.parse(Release(company).folder / "fundsxml.xml"), first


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


@pytest.mark.slow
def test_applying_the_amendment_gives_exactly_its_figures(documents):
    first, second, afresh, _ = documents
    assert applied(first, second) == applied(afresh) != applied(first)
    codes = {(each.findtext("../../Identifiers/OtherID"), each.text) for each in second.iter("ActionCode")}
    assert {each for each in codes if each[1] != "C"} == {("B-OLD", "M"), ("A-YOUNG", "D"), ("GONE", "D")}
    assert [each.findtext(".//DataOperation") for each in documents[:3]] == ["INITIAL", "AMEND", "INITIAL"]


def test_both_validate(documents, reference_data):
    schema = xmlschema.XMLSchema11(reference_data / "fundsxml" / "FundsXML4.xsd", validation="lax", allow="local")
    for document in documents[:2]:
        assert not list(schema.iter_errors(document))


def test_figures_stand_in_the_schemas_own_places(documents):
    document, *_, release = documents
    [old] = document.xpath("//ShareClass[Identifiers/OtherID = 'B-OLD']")

    prices, year = wavy("2022-12"), "[CalculationPeriod = '1 Year'][CalculationMethod = 'BVI']"
    growth = prices[AS_OF] / prices[AS_OF.replace(year=2023)]
    in_euros = f".//TotalReturn[Currency = 'EUR'][AnnualizedFlag = 'false'][not(Investment)]{year}"
    assert old.xpath(f"{in_euros}[ValidityDate = '{AS_OF}']//PercentageValue/text()") == [f"{100 * (growth - 1):.2f}"]
    assert old.xpath(".//TotalReturn[Value/AbsoluteValue]/Investment/SavingsPlanFrequency/text()")[0] == "MNTH"
    assert old.xpath("string(../../../FundStaticData//Benchmark[BenchmarkID = 'B-OLD']/Name)") == "WORLD"
    assert document.xpath("//Fund/Currency/text()") == ["CHF", "EUR", "CHF"]
    assert document.xpath("//OngoingCost[CostType = 'Ongoing Charges']/Percentage/text()") == ["1.20"]
    [closed] = document.xpath("//ShareClass[Identifiers/OtherID = 'CLOSED']")
    assert set(closed.xpath(".//Performance/CalculationMethod/text()")) == {"Time-weighted return"}
    key = {"share_class": "CLOSED", "metric": "volatility", "period": "1Y"}
    volatility = "//RiskCode[ListedCode = 'VOLATILITY OF RETURNS'][starts-with(Description, 'OAK BV, 1Y')]/Value/text()"
    assert list(map(float, document.xpath(volatility))) == [float(release.rows(**key)[0]["published_value"])]

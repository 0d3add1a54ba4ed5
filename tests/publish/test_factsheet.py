"""What a factsheet must say."""

import datetime
import re
from string import Formatter

import pytest

from fundperf_pipeline.publish.documents.charts import year_bars
from fundperf_pipeline.publish.documents.wording import PHRASES, Wording
from tests.publish.releases import PLACES, pdf_text, run_and_release, wavy


def test_the_worked_example_shows_the_numbers_of_the_sfama_annex(company):
    prices = {"2003-12-31": 350, "2004-04-15": 348, "2004-12-31": 357, "2005-04-15": 335, "2005-12-30": 340}
    prices |= {"2006-03-15": 74, "2006-04-18": 77, "2006-12-29": 79, "2007-06-29": 81}
    # The example ends there. A class that went on would be asked for the distribution of April 2007.
    company.add_class("XYZ", prices, "CHF", termination_date="2007-06-30", standards="sfama")
    company.send(
        "corporate_actions",
        """share_class,ex_date,type,amount,old_units,new_units
        XYZ,2004-04-15,income,8,,
        XYZ,2004-04-15,capital_gain,10,,
        XYZ,2005-04-15,income,8,,
        XYZ,2006-03-15,split,,1,5
        XYZ,2006-04-18,income,1.5,,""",
    )
    company.levels("OLD", {"2003-12-31": 100, "2004-12-31": 107.1, "2005-04-15": 107.1, "2005-06-30": 107.1}, "CHF")
    later = {"2005-06-30": 100, "2005-12-30": 97.1, "2006-03-15": 100, "2006-04-18": 100}
    company.levels("NEW", later | {"2006-12-29": 115.4519, "2007-06-29": 118.45365}, "CHF")
    company.send("benchmarks", "share_class,valid_from,index\nXYZ,2003-12-31,OLD\nXYZ,2005-07-01,NEW")
    company.configure("[publish]\ndecimals = 1\nlanguages = ['de-CH']")

    release = run_and_release(company, datetime.date(2007, 6, 30), datetime.date(2007, 7, 15), pdfs=["XYZ.*"])

    assert release.table("XYZ", "Kalenderjahre", "de-CH") == {
        "Kalenderjahre": ["2007", "2006", "2005", "2004"],
        "": ["01.01.–30.06.", "", "", ""],
        "Fonds": ["2.5%", "18.4%", "−2.5%", "7.3%"],
        "Benchmark": ["2.6%", "18.9%", "−2.9%", "7.1%"],
    }
    several = release.table("XYZ", "Mehrere Jahre", "de-CH")
    assert (several["Mehrere Jahre"][0], several["Fonds"][:2]) == ("2004–2006", ["23.9%", "7.4%"])
    assert several["Benchmark"][1] == "7.3%"
    assert "Bis 30.06.2005 war die Benchmark OLD" in release.text("XYZ", "de-CH")
    [row] = release.rows("tables/sfama.csv", subject="fund")
    assert (row["current_year"], row["last_year_return"], row["calendar_3_pa"]) == ("2.5", "18.4", "7.4")
    assert "Fonds 2.5% 18.4% −2.5% 7.3%" in pdf_text(release.folder / "figures-in-full" / "XYZ.de-CH.pdf")
    assert "Fonds 2.5% 18.4% 7.4%" in pdf_text(release.folder / "factsheets" / "XYZ.de-CH.pdf")


@pytest.mark.parametrize(
    ("share_class", "words"),
    [
        ("GOOD", "Calculated in CHF · SFAMA guideline of 2008, edition 2013"),
        ("GOOD", "Converted from CHF into EUR, at the rate of each price’s date. Source of the rates: Example fixing."),
        ("GOOD", "An earlier day’s rate was used: 28/06/2024 for 30/06/2024."),
        ("GOOD", "No benchmark is shown: No index fits the policy."),
        ("GOOD", "Since inception"),
        ("YOUNG", "Since 29/02/2024"),
        ("EARLY", "before their month’s last business day: 26/06/2024."),
        ("CHANGED", "Until 30/06/2022 the benchmark was Old Market Index; from 01/07/2022 it is New Market Index."),
        ("BLEND", "Benchmark: 60% OLD, 40% NEWER. Composition: See the annual report. The blend is reset"),
        ("PEER-0", "category Balanced, each counted once. Source: Example Fund Data."),
        ("EVENTFUL", "Merger with Former Fund on 30/06/2022. The performance before that day is that fund’s"),
        ("EVENTFUL", "The investment policy changed on 01/02/2023."),
        ("NO-LEVELS", "In the chart, the benchmark ends on 31/03/2023"),
        ("OLD-GAP", "Not available, as a month of the period has no closing price."),
        ("FALLING", "The loss is not yet recovered."),
        ("FALLING", "Basis: simple monthly returns"),
        ("FALLING", "Not shown, as there is no data for them: Costs."),
        ("GAPS", "no data for them: Costs, Tracking error (ex ante), Modified duration."),
        ("GAPS", "There is no benchmark for periods that begin before 01/03/2023."),
        ("GAPS", "Not available, as an exchange rate is missing."),
        ("GAPS", "Group, p.a."),
        ("BARE", "Fund, p.a."),
        ("BARE", "The mean of past monthly returns. It is no forecast."),
        ("BARE", "Month-end values, indexed to 100 on 31/12/2019."),
        ("PENCE", "NAV per unit GBP 12.50 Net assets GBP 25.0 m"),
        ("PENCE", "May 24 Jun 24"),
        ("YOUNG", "Feb 24 Mar 24 Apr 24 May 24 Jun 24"),
        ("FLAT", "Not defined, as the ratio’s divisor is zero."),
        ("BARE", "Not available, as a money-market rate is missing."),
        ("NO-LEVELS", "Not available, as an index level is missing."),
        ("FEE", "TER concept: House concept."),
        ("FEE", "High-water mark: yes. Hurdle rate: SARON + 2 %."),
        ("FEE", "Supplied by the manager’s risk system."),
    ],
)
def test_a_factsheet_names_what_the_standards_want_named(ruled, share_class, words):
    assert words in ruled.text(share_class)


def test_the_last_calendar_year_stands_alone_and_beside_three_years(ruled):
    prices = wavy(phase=1)
    last, three = (prices[datetime.date(2023, 12, 31)] / prices[datetime.date(y, 12, 31)] for y in (2022, 2020))
    years, several = ruled.table("GOOD", "Calendar years"), ruled.table("GOOD", "Several years")
    assert (years["Calendar years"][1], years["Fund"][1]) == ("2023", f"{last - 1:.2%}")
    assert several["Several years"][0] == "2021–2023"
    assert several["Fund"][:2] == [f"{three - 1:.2%}", f"{three ** (1 / 3) - 1:.2%}"]


def test_a_doubtful_closing_price_is_not_printed_and_the_complete_years_are(ruled):
    assert ruled.table("WILD", "Calendar years")["Fund"][0] == "–"
    assert ruled.table("WILD", "Calendar years")["Fund"][1].endswith("%")
    assert "Withheld, as data of the period is missing or being checked." in ruled.text("WILD")
    assert "1,333" not in ruled.text("WILD")


def test_a_withheld_year_has_a_dash_and_its_reason_in_the_bar_chart(ruled):
    page = ruled.page("NO-LEVELS", place="factsheets")
    bars = page.xpath("//figure")[1]
    notes = [page.get_element_by_id(mark[1:]).text for mark in bars.xpath(".//sup/a/@href")]
    assert bars.xpath(".//text/text()").count("–") == 2
    assert "Not available, as an index level is missing." in notes


def test_bars_below_one_percent_keep_two_places():
    assert ">−0.04<" in year_bars(["2020", "2021"], [([0.5, -0.04], "#14406b")], Wording("en", 2))


def test_nothing_below_a_year_is_annualised(ruled):
    assert not ruled.rows(share_class="YOUNG", metric="return_pa")
    assert "p.a." not in ruled.text("YOUNG")


def test_every_factsheet_and_the_notes_carry_both_disclaimers(ruled):
    for name in ruled.manifest["released"]:
        for place in PLACES:
            warning = ruled.page(name, place=place).find_class("warning")[0].text_content()
            assert "no guide to current or future performance" in warning
            assert "leaves out the commissions and costs" in warning
        assert "no guide" in ruled.rows("notes.csv", share_class=name)[0]["text"]


def test_costs_stand_apart_from_performance(ruled):
    [section] = ruled.page("FEE").xpath("//section[contains(., 'TER without')]")
    assert "These ratios are not performance figures." in section.text_content()
    assert "p.a." not in section.text_content()
    costs = ruled.table("FEE", "Costs (OAK BV)")
    labels = "TER without performance fee", "Performance fee", "TER with performance fee"
    assert [costs[label][0] for label in labels] == ["1.20%", "0.30%", "1.50%"]


def test_indicative_history_stands_apart_and_allows_no_forecast(ruled):
    [section] = ruled.page("NEW").xpath("//section[contains(., 'MODEL')]")
    for words in ("not the fund’s performance", "MODEL is a simulated portfolio.", "allow no forecast"):
        assert words in section.text_content()
    assert ruled.table("NEW", "Calendar years")["Calendar years"] == ["2024"]


def test_the_annual_report_has_costs_returns_and_volatility_and_points_to_the_rest(ruled):
    rows = ruled.rows("tables/oak_annual_report.csv", share_class="FEE")
    assert {"ter", "performance_fee", "return_pa", "volatility"} <= {row["metric"] for row in rows}
    assert "sharpe" not in {row["metric"] for row in rows}
    assert all("www.example.org/figures" in row["other_figures"] for row in rows)
    assert [row["position"] for row in ruled.rows("holdings.csv", share_class="FEE")] == ["Cash"]


def test_a_change_of_currency_and_a_listed_class_are_disclosed(assorted):
    text = assorted.text("LISTED")
    assert "Before 01/01/2024 the class’s currency was USD. The series are linked at a rate of 0.9." in text
    assert "rests on market prices" in text


def test_a_converted_benchmark_names_the_rates_source(assorted):
    words = "WORLD is converted from USD into CHF, at the rate of each day compared. Source of the rates: A fixing."
    assert words in assorted.text("CONVERTED")


@pytest.mark.parametrize(
    ("language", "amount", "percentage", "day"),
    [
        ("de-CH", r"12['’]345\.68", r"−2\.45%", "31. Januar 2024"),
        ("de-AT", r"12[\s.]345,68", r"−2,45\s%", "31. Jänner 2024"),
        ("de", r"12\.345,68", r"−2,45\s%", "31. Januar 2024"),
        ("fr", r"12\s345,68", r"−2,45\s%", "31 janvier 2024"),
        ("it", r"12\.345,68", "−2,45%", "31 gennaio 2024"),
        ("en", r"12,345\.68", r"−2\.45%", "31 January 2024"),
    ],
)
def test_each_region_has_its_numbers_and_dates_and_halves_round_away_from_zero(language, amount, percentage, day):
    words = Wording(language, 2)
    assert re.fullmatch(amount, words.value(12345.675, "savings_plan_value"))
    assert re.fullmatch(percentage, words.value(-2.445, "return"))
    assert words.long_date(datetime.date(2024, 1, 31)) == day


def test_a_ratio_to_the_benchmark_leaves_the_benchmarks_column_empty(ruled):
    risk = ruled.table("GAPS", "Risk")
    assert (risk[""][:2], risk["Beta"][1]) == (["Group", "Benchmark"], "")


def test_the_first_of_a_month_is_an_ordinal_in_french_and_italian():
    days = [Wording(tag, 2).long_date(datetime.date(2024, 7, day)) for tag in ("fr-CH", "it") for day in (1, 11)]
    assert days == ["1er juillet 2024", "11 juillet 2024", "1º luglio 2024", "11 luglio 2024"]


def test_germany_and_austria_have_their_own_terms():
    found = [Wording(language, 2).period("SI") for language in ("de-CH", "de-AT", "de")]
    assert found == ["Seit Lancierung", "Seit Auflage", "Seit Auflage"]


def test_every_phrase_has_four_languages_with_the_same_gaps():
    for key, phrases in PHRASES.items():
        gaps = {frozenset(name for _, name, *_ in Formatter().parse(phrase) if name) for phrase in phrases}
        assert (len(phrases), len(gaps)) == (4, 1), key
        assert "ß" not in phrases[1]

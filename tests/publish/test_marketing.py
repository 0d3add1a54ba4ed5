"""The rules on marketing material, and that nothing is shown unasked."""

import datetime

import pytest

from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.gate.candidates import texts_of
from tests.intake.steps import opened
from tests.publish.releases import AS_OF, wavy


def sheet(release, share_class):
    return release.text(share_class, "en", "factsheets")


@pytest.mark.parametrize("share_class", ["SFAMA", "BVI", "OAK"])
def test_the_warning_stands_before_the_first_figure_and_the_prospectus_is_named(assorted, share_class):
    text = sheet(assorted, share_class)
    assert "Past performance is no guide" in text.partition("%")[0]
    assert "prospectus" in text and "key information document" in text
    for words in ("investors’ rights", "terminate the arrangements", "Source of the performance data"):
        assert (words in text) == (share_class == "BVI")


def test_in_the_eu_the_facts_lead_and_a_currency_other_than_the_euro_has_a_warning(assorted):
    assert not assorted.page("BVI", place="factsheets").find_class("tiles")
    assert sheet(assorted, "BVI").index("Key facts") < sheet(assorted, "BVI").index("Growth of")
    assert [name for name in ("BVI", "LOADED", "SFAMA") if "currency fluctuations" in sheet(assorted, name)] == ["BVI"]


@pytest.mark.parametrize(("share_class", "invested"), [("LOADED", 1 / 1.05), ("OF-PAYMENT", 0.95)])
def test_an_austrian_sheet_shows_what_the_front_load_does(assorted, share_class, invested):
    """By the BVI's formula: (1 + return) / (1 + load) - 1, for a load on the NAV."""
    prices = wavy("2022-12")
    growth = prices[AS_OF] / prices[datetime.date(2023, 6, 30)]
    effect = f"1 year: from {growth - 1:.2%} to {growth * invested - 1:.2%}.".replace("-", "−")
    assert f"front load of 5.00% lowers the cumulative return as follows. {effect}" in sheet(assorted, share_class)


def test_the_risk_indicator_is_that_of_the_document_in_force(assorted):
    assert assorted.page("LOADED", place="factsheets").xpath("normalize-space(//li[@aria-current])") == "2"


def test_an_internal_standard_is_in_the_release_and_in_no_document(assorted):
    public = assorted.company.root / "public"
    assert assorted.rows("tables/board.csv", share_class="BOARD")
    assert "Volatility" not in assorted.text("BOARD") and "board" not in assorted.text("BOARD")
    assert {row["standard"] for row in assorted.rows(public / "figures" / "BOARD.csv")} == {"bvi"}
    assert (public / "factsheets" / "HOUSE.en.html").is_file(), "it is that class's only standard"
    assert not [*assorted.folder.rglob("INTERNAL.*"), *public.rglob("INTERNAL.*")]
    assert any(warning.endswith("has public = true: INTERNAL.") for warning in assorted.outcome.warnings)


def test_a_setting_that_keeps_a_sheet_from_meeting_a_rule_is_a_warning_that_cites_it(ruled):
    [young] = [warning for warning in ruled.outcome.warnings if warning.startswith("Regulation 2017/565, Art. 44(4)")]
    assert young.endswith(": YOUNG.")
    assert any("Art. 4(2)" in warning and "set documents_at" in warning for warning in ruled.outcome.warnings)


def test_rates_without_a_source_are_not_named_by_their_file(original):
    assert "Converted from CHF into EUR" in original.text("B-OLD")
    assert ".csv" not in original.text("B-OLD") and "Source of the rates" not in original.text("B-OLD")


def test_a_commentary_is_for_one_month(funds):
    def commentaries(month_end):
        with open_warehouse(funds.workspace) as warehouse:
            return texts_of(warehouse, datetime.date.fromisoformat(month_end))["text"].to_pylist()

    def release(warehouse, month_end):
        with warehouse.revision("release", "r1") as revision:
            warehouse.db.execute(
                "insert into history.releases values (?, ?, 'r1', '', [], true)", [revision, month_end]
            )

    with opened(funds) as warehouse:
        release(warehouse, "2024-03-31")
        texts = "A,en,commentary,2024-05-15,Of May\nB,en,commentary,,Undated"
        funds.send("texts", f"share_class,language,kind,valid_from,text\n{texts}")
        funds.run()
        assert commentaries("2024-05-31") == ["Of May", "Undated"]
        release(warehouse, "2024-04-30")
        assert [commentaries(day) for day in ("2024-04-30", "2024-05-31", "2024-06-30")] == [
            ["Undated"],
            ["Of May"],
            [],
        ]

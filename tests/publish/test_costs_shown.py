"""The TER beside the returns, and whose concept a factsheet names."""

from tests.company import month_ends
from tests.publish.releases import NO_BENCHMARK, Release, send_classes, wavy


def test_each_class_shows_its_last_financial_year_under_its_own_concept(company, no_derivations):
    classes = {
        "FOUNDATION": {"standards": "oak"},
        "GERMAN": {"standards": "bvi oekb"},
        "SWISS": {"standards": "sfama", "ter_concept": "The association’s guideline"},
        "UNBOOKED": {"standards": "sfama oekb"},
    }
    common = {"pricing": "monthly", "nav": wavy("2022-12"), **NO_BENCHMARK}
    send_classes(company, {name: common | master for name, master in classes.items()})
    costs = [
        {"share_class": name, "date": day, "type": "operating", "amount": 25_000 if day.year == 2023 else 50_000}
        for name in classes
        for day in month_ends("2023-01", 18)
        if name != "UNBOOKED" or day.month != 5
    ]
    company.send("costs", [row | {"months": 1} for row in costs])
    company.configure('[publish]\nter_concept = "The foundations’ concept"')
    release = Release(company.run())

    assert release.outcome.held_back == []
    assert {row["value"] for row in release.rows(share_class="UNBOOKED", metric="ter")} == {""}
    # 12 × 25,000 of 25 million.
    assert ["1.20%"] in release.table("GERMAN", "Costs (OeKB, BVI)").values()
    assert ["1.20%"] in release.table("SWISS", "Costs (SFAMA)").values()
    assert [name for name in classes if "The foundations’ concept" in release.text(name)] == ["FOUNDATION"]
    assert "TER concept: The association’s guideline." in release.text("SWISS")

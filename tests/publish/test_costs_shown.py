"""The TER beside the returns, and whose concept a factsheet names."""


def test_each_class_shows_its_last_financial_year_under_its_own_concept(assorted):
    classes = "FOUNDATION", "GERMAN", "SWISS", "UNBOOKED"
    assert assorted.outcome.held_back == []
    assert {row["value"] for row in assorted.rows(share_class="UNBOOKED", metric="ter")} == {""}
    # 12 × 25,000 of 25 million.
    assert ["1.20%"] in assorted.table("GERMAN", "Costs (OeKB, BVI)").values()
    assert ["1.20%"] in assorted.table("SWISS", "Costs (SFAMA)").values()
    assert [name for name in classes if "The foundations’ concept" in assorted.text(name)] == ["FOUNDATION"]
    assert "TER concept: The association’s guideline." in assorted.text("SWISS")

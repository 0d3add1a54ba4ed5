"""The TER beside the returns, and whose concept a factsheet names."""


def test_each_class_shows_its_last_financial_year_under_its_own_concept(assorted):
    classes = "FOUNDATION", "GERMAN", "SWISS", "UNBOOKED"
    assert assorted.outcome.held_back == []
    assert {row["value"] for row in assorted.rows(share_class="UNBOOKED", metric="ter")} == {""}
    # 12 × 25,000 of 25 million.
    assert ["1.20%"] in assorted.table("GERMAN", "Costs (OeKB, BVI)").values()
    assert [name for name in classes if "The foundations’ concept" in assorted.text(name)] == ["FOUNDATION"]
    assert "TER concept: The association’s guideline." in assorted.text("SWISS")


def test_the_swiss_ter_stands_at_the_half_year(assorted):
    """6 × 25,000 and 6 × 50,000 of 25 million."""
    costs = assorted.table("SWISS", "Costs (SFAMA)")
    assert (costs["Costs (SFAMA)"], costs["TER without performance fee"]) == (
        ["Twelve months to 30/06/2024"],
        ["1.80%"],
    )


def test_a_sheet_whose_latest_costs_are_not_in_has_the_last_known_ter_with_its_date(assorted):
    assert "TER (31/12/2023) 1.20%" in assorted.text("AWAITED", "en", "factsheets")
    assert "TER (31/12/2023) 0.80%" in assorted.text("YEARLY", "en", "factsheets")
    released = assorted.rows(share_class="YEARLY", metric="ter", period="1Y")
    assert [(row["as_of"], row["status"]) for row in released] == [("2023-12-31", "final"), ("2024-06-30", "withheld")]

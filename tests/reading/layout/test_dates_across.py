"""Tables with a row for each series and a column for each date. The figures are made up."""

import pytest

PRICE = ("share_class", "date", "nav")


def test_each_price_keeps_its_class_currency_and_line(read):
    found = read("Preise\nISIN;Währung;31.01.2024;29.02.2024\nA;CHF;101,5;x\nB;USD;;20,25\nQuelle: Bank")
    assert found.table(*PRICE, "currency", "line") == [
        ("A", "2024-01-31", 101.5, "CHF", 3),
        ("B", "2024-02-29", 20.25, "USD", 4),
    ]
    assert list(found.refused) == [3]


def test_euribor_by_year_needs_its_tenor(read, refusal):
    text = ",02/01/2015,13/01/2015\n1w,-0.120,-0.124\n1m,0.116,0.115\n12m,0.423,0.421"
    assert '"1w", "1m", "12m"' in refusal(text, "rates", "hist_EURIBOR_2015.csv")
    found = read(text, "rates", "hist_EURIBOR_2015.csv", column="1m")
    assert found.table("currency", "date", "rate_pct") == [("EUR", "2015-01-02", 0.116), ("EUR", "2015-01-13", 0.115)]


def test_exchange_rates_and_levels_by_month(read):
    found = read("Currency,Jan 2024,Feb 2024\n100 JPY,0.58,0.59", "fx", quote="CHF")
    assert found.table("date", "base", "rate") == [("2024-01-31", "JPY", 0.0058), ("2024-02-29", "JPY", 0.0059)]
    found = read("Levels in CHF\n,Jan 2024,Feb 2024\nAlps,1100.5,1110.5", "index_levels")
    assert found.table("index", "level", "currency") == [("Alps", 1100.5, "CHF"), ("Alps", 1110.5, "CHF")]


def test_rows_that_are_figures_are_no_classes(read, refusal):
    text = "Date;31.01.2024;29.02.2024\nNAV;101,5;102,5\nNet assets;2000;2001"
    assert "its rows are figures" in refusal(text)
    assert read(text, column="NAV").table(*PRICE) == [("prices", "2024-01-31", 101.5), ("prices", "2024-02-29", 102.5)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ISIN;31.01.2024;29.02.2024\nA;1;2\nISIN;31.01.2025;28.02.2025\nB;3;4", "second table"),
        ("Monthly returns\nFund,Jan 2024,Feb 2024\nA,1.5,0.5", "returns or adjusted"),
        ("ISIN,01/02/2024,01/03/2024\nA,1,2", "date_order"),
        ("Period;01.01.2024;31.12.2024\nISIN;NAV;Net assets\nA;1;2", "date is missing"),
    ],
)
def test_what_could_be_misdated_or_is_no_price_is_refused(refusal, text, cause):
    assert cause in refusal(text)

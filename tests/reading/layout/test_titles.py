"""What the lines around a table say of its rows."""

import pytest

ISIN, OTHER = "US0378331005", "DE000BAY0017"


@pytest.mark.parametrize(
    ("feed", "header", "first", "second", "changed"),
    [
        ("fx", "Date;Rate", "EUR/CHF", "USD/CHF", "pair"),
        ("rates", "Date;Rate", "SARON", "Euribor", "currency"),
        ("nav", "Date;NAV", f"{ISIN} in CHF", f"{OTHER} in EUR", "currency"),
    ],
)
def test_a_second_table_does_not_take_the_first_ones_title(read, refusal, feed, header, first, second, changed):
    text = f"{first}\n{header}\n13.06.2024;0.95\n\n{second}\n{header}\n14.06.2024;0.89"
    assert f"another {changed}" in refusal(text, feed)
    assert len(read(text, feed, sections="ignore").rows) == 2
    assert len(read(text.replace(second, first), feed).rows) == 2
    assert len(read(text.rpartition(header)[0], feed).rows) == 1


def test_a_second_day_or_class_is_not_the_first(refusal):
    assert "another date" in refusal("As of 13.06.2024\nISIN;NAV\nA;10.5\nAs of 14.06.2024\nISIN;NAV\nB;11.5")
    assert "another share_class" in refusal(f"Date;NAV\n{ISIN}\n13.06.2024;10.5\n{OTHER}\n14.06.2024;11.5", id="A")


def test_a_line_for_the_currency_names_no_section(read):
    text = "Date;Level\nSMI\nCurrency: CHF\n13.06.2024;10.5\nSPI\nCurrency: CHF\n13.06.2024;11.5"
    assert read(text, "index_levels", currency="CHF", sections="index").column("index") == ["SMI", "SPI"]


@pytest.mark.parametrize(
    ("title", "currency"),
    [
        (f"Benchmark;World (USD)\nBenchmark ISIN;{OTHER}", None),
        ("Fund size in EUR", None),
        ("Bonds (USD) hedged CHF", None),
        ("Equities CHF hedged\nFund base currency;USD", None),
        ("Fund currency;USD\nShare class currency;CHF", "CHF"),
        ("Fondswährung;USD\nAnteilsklassenwährung;CHF", "CHF"),
        ("USD Bonds\nPrices in CHF", "CHF"),
        ("Index Fund World (CHF)", "CHF"),
    ],
)
def test_only_the_classs_own_isin_and_currency_count(read, title, currency):
    assert read(f"{title}\nDate;NAV\n13.06.2024;10.5").table("share_class", "currency") == [("prices", currency)]


def test_an_index_beside_a_class_has_its_own_currency(read):
    text = "Share class currency;USD\nIndex currency;EUR\nDate;NAV;Index level\n13.06.2024;10.5;900.5"
    assert read(text, "index_levels").table("level", "currency") == [(900.5, "EUR")]
    assert read(text).table("nav", "currency") == [(10.5, "USD")]


def test_a_rates_name_in_its_rows_gives_its_currency(read):
    assert read("Date,Series,Value\n2024-06-13,SOFR,5.25", "rates").column("currency") == ["USD"]


def test_a_starred_date_is_no_footnote(read):
    assert list(read("Date;NAV\n13.06.2024;10.5\n*14.06.2024;10.6\n* estimated").refused) == [3]

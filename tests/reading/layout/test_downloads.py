"""The layouts of issuers' and vendors' downloads, with made-up figures."""

import pytest

ISIN, OTHER = "US0378331005", "DE000BAY0017"
PRICE = ("share_class", "date", "nav")
PAID = ("type", "event_id", "amount")


def workbook(**sheets):
    def row(line):
        return "<Row>" + "".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in line.split(";")) + "</Row>"

    tables = {name: "".join(map(row, text.splitlines())) for name, text in sheets.items()}
    body = "".join(f'<Worksheet Name="{name}"><Table>{rows}</Table></Worksheet>' for name, rows in tables.items())
    return f"<Workbook>{body}</Workbook>"


@pytest.mark.parametrize(
    ("prices", "payments"),
    [
        ("Al;Valuta;NAV", "Data di registrazione;Data di godimento;Distribuzione totale"),
        ("Au;Devise;VL", "Date d'enregistrement;Date de détachement;Distribution totale"),
    ],
)
def test_an_issuers_workbook_in_italian_and_french(read, prices, payments):
    book = workbook(a=f"ISIN;{ISIN}", b=f"{prices}\n13/06/2024;USD;24.5", c=f"{payments}\n14/06/2024;13/06/2024;0.25")
    assert read(book).table(*PRICE) == [(ISIN, "2024-06-13", 24.5)]
    assert read(book, "corporate_actions").table("ex_date", "amount") == [("2024-06-13", 0.25)]


def test_distributions_never_stand_in_for_prices(refusal):
    book = workbook(b="A día;Divisa;NAV\n13/06/2024;USD;24.5", c="Fecha;Reparto\n13/06/2024;0.25")
    assert 'Sheet "b"' in refusal(book)
    assert "nav is missing" in refusal("Record Date;Ex-Date;Reparto\n14/06/2024;13/06/2024;0.25")


def test_one_funds_further_figures_are_no_classes(read, refusal):
    title = f";Codice ISIN;{ISIN}\n;Valuta di riferimento;USD\n"
    found = read(f"{title};Data;NAV ufficiale;Attivi in gestione (mln)\n;22/05/2024; 9.80;43.15")
    assert found.table(*PRICE, "currency") == [(ISIN, "2024-05-22", 9.8, "USD")]
    assert "several series" in refusal(f"{title};Data;Quotazione;Masse\n;22/05/2024;9.80;43.15")


def test_a_list_of_funds_is_not_read_as_one(read, refusal):
    rows = f"\n1;{ISIN};10.5;01-Sep-2024\n2;{OTHER};20.5;02-Sep-2024"
    assert read(f"Scheme Code;ISIN Growth;NAV;Date{rows}").column("share_class") == ["1", "2"]
    assert "several ISINs" in refusal(f"No.;ISIN Growth;NAV;Date{rows}")


def test_a_percentage_is_no_price_and_no_distribution(read, refusal):
    assert read("Date,NAV (%),NAV ($)\n2024-01-31,0.5,25.3").column("nav") == [25.3]
    assert "missing" in refusal("Date,NAV (%)\n2024-01-31,0.5")
    assert "missing" in refusal("Ex Date,Distribution (%)\n2024-06-28,4.5", "corporate_actions")


@pytest.mark.parametrize(
    "header",
    [
        "Ex/EFF Date,Ordinary Income,STCG,LTCG,Capital Gains",
        "XD date,Income Dividends per Share (US$),Short-Term Capital Gains per Share ($),Long-Term,Total Capital Gains",
    ],
)
def test_capital_gains_beside_their_terms_count_once(read, header):
    found = read(f"{header}\n2021-12-14,0.2,0.1,1.5,1.6\n2022-12-14,,,,0.7\n2023-12-14,,0.1,,0.5", "corporate_actions")
    assert found.table(*PAID)[:4] == [
        ("income", None, 0.2),
        ("capital_gain", "short_term", 0.1),
        ("capital_gain", "long_term", 1.5),
        ("capital_gain", None, 0.7),
    ]
    assert list(found.refused) == [4]


def test_gains_and_their_total_are_both_checked_against_the_parts(read):
    header = "Ex-Date,Income,Long-Term,Capital Gains,Return of Capital,Total"
    found = read(f"{header}\n2023-12-14,0.2,1.5,1.5,0.3,2", "corporate_actions")
    assert (found.column("amount"), found.problems) == ([0.2, 1.5, 0.3], [])


@pytest.mark.parametrize(
    ("header", "warning"),
    [("Ex-Date,Dividend,Ordinary Income", '"Dividend" is not'), ("Date,Dividends,Stock Splits", "later splits")],
)
def test_doubtful_amounts_are_warned_of(read, header, warning):
    assert warning in read(f"{header}\n2023-12-14,1.5,0.5", "corporate_actions").warnings


@pytest.mark.parametrize(("days", "warns"), [("{}/01/2023", True), ("2023-0{}-01", True), ("2023-03-0{}", False)])
def test_monthly_closes_dated_at_the_start_are_warned_of(read, days, warns):
    rows = "".join(f"\n{days.format(n)},10.5,11" for n in range(1, 6))
    found = read(f"Date,Close,High{rows}", "index_levels", currency="USD", date_order="mdy")
    assert ("start of a month" in found.warnings) == warns


def test_a_headings_currency_against_the_rows(read):
    text = "ISIN,Date,Currency,NAV (EUR)\nA,2024-01-31,USD,100\nB,2024-01-31,EUR,50"
    assert (read(text).column("share_class"), list(read(text).refused)) == (["B"], [2])
    assert read(text, currency="EUR").column("currency") == ["EUR", "EUR"]
    assert read(text, columns={"currency": "Currency"}).column("currency") == ["USD", "EUR"]


def test_a_shared_heading_yields_to_the_symbol_below_it(read):
    found = read("Date;Broad;Broad\n;AAA;BBB\n31.12.2020;77.5;90.5", "index_levels", currency="EUR", column="BBB")
    assert found.table("index", "level") == [("BBB", 90.5)]


def test_the_federal_reserve_quotes_some_currencies_in_dollars(read):
    text = '"Currency:","EUR","JPY"\n"Time Period","RXI$US_N.B.EU","RXI_N.B.JA"\n2024-10-04,1.25,150.5'
    assert read(text, "fx", base="USD").table("base", "quote", "rate") == [("EUR", "USD", 1.25), ("USD", "JPY", 150.5)]


def test_a_multiplied_rate_is_refused(read):
    found = read("base;quote;UNIT_MULT;date;rate\nUSD;NOK;0;2024-01-02;10.5\nCHF;NOK;2;2024-01-02;1200.5", "fx")
    assert (found.column("rate"), list(found.refused)) == ([10.5], [3])


def test_a_volume_weighted_rate_is_no_volume(read):
    found = read("DATE,Euro short-term rate - Volume-weighted trimmed mean rate\n2024-01-31,3.5", "rates")
    assert found.table("currency", "rate_pct") == [("EUR", 3.5)]


@pytest.mark.parametrize(
    ("feed", "first", "second"),
    [("nav", "Alpha|Beta", "Beta|Gamma"), ("nav", "Alpha|", "Beta|"), ("fx", "1 EUR|100 HUF", "1 EUR|100 JPY")],
)
def test_other_series_under_a_second_header_are_not_the_first_ones(read, refusal, feed, first, second):
    text = f"Date|{first}\n02.01.2024|15.25|\nDate|{{}}\n03.01.2024|24.75|\nDate|04.01.2024|"
    assert "second table" in refusal(text.format(second), feed, quote="CZK")
    assert read(text.format(first), feed, quote="CZK").column("date") == ["2024-01-02", "2024-01-03"]


@pytest.mark.parametrize("header", ["AA.Open,AA.Close,AA.Low,High_Yield", "Open_AA,Close_AA,Low_AA,High_Yield"])
def test_a_symbol_joined_to_its_prices_gives_its_close(read, header):
    found = read(f"Date,{header}\n2024-06-28,10.5,11.5,9.5,20.5")
    assert found.table("share_class", "nav") == [("AA", 11.5), ("High_Yield", 20.5)]
    assert "has no NAV" in found.warnings


@pytest.mark.parametrize("header", ["Offer Price,Bid Price", "Ausgabekurs,Rücknahmekurs"])
def test_of_two_dealing_prices_the_lower_stands_in(read, header):
    assert read(f"Date,{header}\n2024-06-28,106.5,101.5").table(*PRICE) == [("prices", "2024-06-28", 101.5)]


def test_a_split_under_an_unknown_heading_is_no_income(refusal):
    text = "Ex Date,Category,Amount,Pay Date\n2024-06-28,Income,0.5,2024-07-01\n2024-05-28,Split,2,"
    assert 'type = "Category"' in refusal(text, "corporate_actions")


def test_valuta_may_be_the_value_date(read):
    found = read("Ex-Datum;Valuta;Ausschüttung\n28.06.2024;02.07.2024;1.50", "corporate_actions")
    assert found.table("ex_date", "amount", "currency") == [("2024-06-28", 1.5, None)]


def test_units_and_means_in_titles_and_headings(read, refusal):
    assert read("Prices in pence\nFund currency: GBP\nDate,Price\n2024-06-28,101.5").column("currency") == ["GBp"]
    assert "rate_pct is missing" in refusal("Date,Rate (bp)\n2024-06-28,12", "rates", currency="CHF")
    assert "means" in read("Monthly average\nDate,EUR 1\n2024-01,0.95", "fx", quote="CHF").warnings

"""Headers, titles, wide tables and the lines between rows. The figures are made up."""

import pytest

ISIN, OTHER = "US0378331005", "DE000BAY0017"
PRICE = ("share_class", "date", "nav")
RATE = ("base", "quote", "rate")
PAID = ("ex_date", "type", "amount")


@pytest.mark.parametrize(
    "header",
    [
        *("SHARE_CLASS;DATE;NAV", "Share Class;Valuation Date;NAV per Share", "shareClass; date ;Net Asset Value*"),
        *("Anteilsklasse;Bewertungsdatum;Nettoinventarwert", "Classe de parts;Date;Valeur liquidative"),
        *("Classe di quote;Data;Valore quota", "OFST020000;OFDY000036;OFDY000035", "ISIN;Datum (TT.MM.JJJJ);Kurs"),
        "[OFST020000] ISIN;Tag (OFDY000036);OFDY000035 Valuation NAV",
    ],
)
def test_headers_in_any_case_and_four_languages(read, header):
    found = read(f"{header}\nA;2024-01-31;100.5")
    assert (found.table(*PRICE), found.problems) == ([("A", "2024-01-31", 100.5)], [])


def test_lines_are_the_files_own(read):
    found = read(
        'Prices\nAs of:,2024-02-05\n\nshare_class,date,nav\n\nEquity funds\n"A\nB",2024-01-30,1\n,,\nC,2024-01-31,x\n'
        "share_class,date,nav\nD,2024-01-31,2\nTotal,,3\n\n* Provisional, not audited\n"
        "Source: books, own figures, 2024\n"
    )
    assert found.table("line", "share_class") == [(7, "A\nB"), (12, "D")]
    assert [problem.line for problem in found.problems] == [10]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("B,2024-01-31,100,5", "4 cells"), ('"B,2024-01-31,1', "quotation"), ("B;2024-01-31;1", "separator")],
)
def test_a_broken_row_is_refused_alone(read, row, cause):
    found = read(f'share_class,date,nav\nA,2024-01-31,1\n{row}\nC,2024-01-31,1\n"D",2024-01-31,1\n')
    assert found.table("line", "share_class") == [(2, "A"), (4, "C"), (5, "D")]
    assert cause in found.refused[3]


def test_a_file_that_ends_in_a_row_does_not_give_half_a_price(read):
    found = read("share_class,date,nav,currency\nA,2024-01-29,105,CHF\nA,2024-01-30,105,CHF\nA,2024-01-31,10")
    assert (found.column("nav"), list(found.refused)) == ([105, 105], [4])


def test_a_second_table_is_not_read_under_the_firsts_header(refusal):
    assert "second table" in refusal("date,nav,market_price\n2024-01-30,1,2\n\ndate,market_price,nav\n2024-01-31,2,1")


@pytest.mark.parametrize(
    ("feed", "text", "named"),
    [
        ("nav", "share_class,date,net_assets\nA,2024-01-31,5", "column nav is missing"),
        ("nav", "share_class,dat,nav\nA,2024-01-31,5", "Did you mean dat?"),
        ("nav", "share_clas,date,nav\nA,2024-01-31,5", "column share_class is missing"),
        ("nav", "share_class,date,nav,nav\nA,2024-01-31,5,6", "Several columns"),
        ("nav", "A,2024-01-30,5\nA,2024-01-31,5", "no header"),
        ("nav", "2024-01-30,5\n2024-01-31,5", "no header"),
        ("nav", "", "empty"),
        ("share_classes", "share_class,name\nA,B", "column currency is missing"),
        ("corporate_actions", "share_class,Pay Date,Dividend\nA,2024-01-31,5", "column ex_date is missing"),
        ("corporate_actions", "share_class,ex_date,amount\nA,2024-01-31,5", "column type is missing"),
        ("corporate_actions", "share_class,ex_date,Net dividend\nA,2024-01-31,5", "missing"),
        ("index_levels", "Date,Close\n2024-01-31,5", 'currency = "…"'),
    ],
)
def test_a_missing_or_doubled_column_is_named(refusal, feed, text, named):
    assert named in refusal(text, feed)


def test_an_unknown_column_is_warned_of(read):
    warnings = read("share_class,date,nav,delted,curency,desk\nA,2024-01-31,1,true,USD,x").warnings
    assert all(part in warnings for part in ("Did you mean deleted?", "Did you mean currency?", '"desk"'))


def test_rules_name_columns_and_values(read):
    found = read(
        "Wer,Wann,Was\nA,2024-01-31,2",
        "corporate_actions",
        columns={"share_class": "Wer", "ex_date": "wann", "amount": "Was"},
        values={"type": "income"},
    )
    assert (found.table("share_class", *PAID), found.problems) == ([("A", "2024-01-31", "income", 2)], [])


def test_the_class_comes_from_the_rule_then_the_title_then_the_name(read, refusal):
    table = "Date;NAV\n2024-01-31;100"
    titled = f"Some Fund - {ISIN} (USD)\n{table}"
    assert read(titled, id="X", currency="EUR").table("share_class", "currency") == [("X", "EUR")]
    assert read(titled).table("share_class", "currency") == [(ISIN, "USD")]
    assert read(table, name=f"{OTHER}_EUR_2024.csv").table("share_class", "currency") == [(OTHER, "EUR")]
    assert read(table, name="2024/Alpha A.csv.gz").table("share_class", "currency") == [("Alpha A", None)]
    assert "several ISINs" in refusal(f"{OTHER}\n{titled}")


def test_section_headings_name_their_class_or_refuse_the_file(read, refusal):
    text = "Date;NAV\n{}\n2024-01-30;1\n2024\n2024-01-31;2\n\n{}\n2024-01-31;3\nNot audited."
    assert read(text.format(f"Alpha {ISIN}", f"Beta;{OTHER}")).column("share_class") == [ISIN, ISIN, OTHER]
    assert 'sections = "share_class"' in refusal(text.format("Alpha", "Beta"))
    assert read(text.format("Alpha", "Beta"), sections="share_class").column("share_class") == [
        "Alpha",
        "Alpha",
        "Beta",
    ]
    kinds = "Ex-Date;Amount\nIncome\n2024-01-31;1\nCapital gains\n2024-01-31;2"
    assert read(kinds, "corporate_actions").table("type", "amount") == [("income", 1), ("capital_gain", 2)]


def test_a_column_per_class(read, refusal):
    text = "Date,Value,Growth\n2024-01-29,10,0.00\n2024-01-30,0,\n2024-01-31,11,20"
    found = read(text)
    assert found.table("share_class", "nav") == [("Value", 10), ("Value", 11), ("Growth", 20)]
    assert list(found.refused) == [3]
    assert read(text, column="growth", id="G").table("share_class", "nav")[-1] == ("G", 20)
    assert "column" in refusal(text, id="G")
    assert '"Growth"' in refusal(text, column="Income")


def test_labels_above_the_header_and_tables_side_by_side(read):
    text = f"ISIN;{ISIN};;{OTHER}\nCurrency;USD;;EUR\nDate;NAV;Date;NAV\n2024-01-30;1;2024-01-31;2"
    assert read(text).table(*PRICE, "currency") == [(ISIN, "2024-01-30", 1, "USD"), (OTHER, "2024-01-31", 2, "EUR")]


def test_two_levels_of_headings_from_pandas(read):
    text = "Price,Close,Close,High,High\nTicker,AAA,BBB,AAA,BBB\nDate,,,,\n2024-01-31,1.5,2.5,3,4"
    assert read(text, "index_levels", currency="USD").table("index", "level") == [("AAA", 1.5), ("BBB", 2.5)]
    assert read(",AAA\n2024-01-31,1.5").table(*PRICE) == [("AAA", "2024-01-31", 1.5)]


@pytest.mark.parametrize("heading", ["Adj Close", "NAV (adjusted)", "Total Return", "Kurs bereinigt", "NAV TR"])
def test_an_adjusted_price_is_never_the_nav(read, refusal, heading):
    assert read(f"Date,{heading},NAV\n2024-01-31,90,100").column("nav") == [100]
    assert "nav is missing" in refusal(f"Date,{heading}\n2024-01-31,90", id="A")
    assert "count twice" in refusal(f"Date,{heading},NAV\n2024-01-31,90,100", column=heading)


def test_a_closing_price_is_the_nav_only_for_want_of_one(read):
    yahoo = (
        "Date,Open,High,Low,Close,Adj Close,Volume\n2024-01-30,null,null,null,null,null,null\n2024-01-31,1,4,1,3,2,0"
    )
    found = read(yahoo)
    assert (found.column("nav"), found.refused) == ([3], {})
    assert '"Close" is taken' in found.warnings
    assert read(yahoo, columns={"nav": "Close"}).problems == []
    assert read(yahoo, columns={"market_price": "Close"}).table("nav", "market_price") == [(None, 3)]
    assert read("Date,NAV,Closing Price\n2024-01-31,100,120").table("nav", "market_price") == [(100, 120)]
    stooq = "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>\nAAA.US,D,20240131,000000,1,2"
    assert read(stooq, id="A").table(*PRICE) == [("A", "2024-01-31", 2)]


def test_a_fund_accounting_export(read):
    found = read(
        "Fund;Share Class;ISIN;NAV Date;Ccy;Net Asset Value;Shares Outstanding;NAV per Share\n"
        f"Alpha;A;{ISIN};31.01.2024;USD;1'005'000.00;10'000;100.50\nBeta;A;{OTHER};31.01.2024;EUR;500.00;10;50.00"
    )
    assert found.table("share_class", "nav", "currency") == [(ISIN, 100.5, "USD"), (OTHER, 50, "EUR")]


def test_an_index_providers_sheet(read):
    text = (
        'Index Level :,Net\nCurrency :,USD\n\nDate,WORLD Standard\n"Jan 31, 2024","1,234.567"\n\nAll rights reserved.'
    )
    assert read(text, "index_levels").table("index", "level", "currency") == [("WORLD Standard", 1234.567, "USD")]


def test_a_column_per_kind_of_distribution(read):
    found = read(
        "Record Date,Ex-Date,Payable Date,Total Distribution,Income,ST Cap Gains,LT Cap Gains,Return of Capital\n"
        "2024-03-22,2024-03-21,2024-03-27,1.75,1,0.25,0.5,0\n2023-03-22,2023-03-21,2023-03-27,2,--,--,--,--\n"
        "2022-03-22,2022-03-21,2022-03-27,9,0,0,0,1",
        "corporate_actions",
    )
    assert found.table(*PAID, "event_id")[:4] == [
        ("2024-03-21", "income", 1, None),
        ("2024-03-21", "capital_gain", 0.25, "short_term"),
        ("2024-03-21", "capital_gain", 0.5, "long_term"),
        ("2023-03-21", "income", 2, None),
    ]
    assert "not the sum" in found.refused[4]


def test_kinds_in_a_type_column_and_tax_beside_the_gross_amount(read):
    text = "Type,$/Share,Ex-dividend date\nDividend,$0.50,12/20/2023\nST Cap Gain,$0.10,12/20/2023"
    assert read(text, "corporate_actions").table("type", "amount", "event_id") == [
        ("income", 0.5, None),
        ("capital_gain", 0.1, "short_term"),
    ]
    gross = read("Ex-Date,Gross,Withholding Tax\n2024-01-31,2,0.7", "corporate_actions")
    assert gross.table("type", "amount") == [("income", 2)]


def test_a_splits_ratio_must_say_which_way_round_it_is(read, refusal):
    units = ("old_units", "new_units")
    assert read("Date,Stock Splits\n2024-01-31,4:1", "corporate_actions").table(*units) == [(1, 4)]
    history = "Date,Close,Dividends,Stock Splits\n2024-01-29,9,0.0,0.0\n2024-01-30,9,0.5,0.0\n2024-01-31,9,0.0,2.0"
    assert read(history, "corporate_actions").table("type", "amount", *units) == [
        ("income", 0.5, None, None),
        ("split", None, 1, 2),
    ]
    assert "split_ratio" in refusal("Date,Split Ratio\n2024-01-31,1:4", "corporate_actions")
    assert read("Date,Split Ratio\n2024-01-31,1:4", "corporate_actions", split_ratio="old/new").table(*units) == [
        (1, 4)
    ]


def test_costs_by_kind_and_holdings_dated_in_their_title(read):
    costs = read("share_class,date,Operating costs,Performance fee\nA,2023-12,20,4", "costs")
    assert costs.table("type", "amount") == [("operating", 20), ("performance_fee", 4)]
    held = read(f'Holdings as of,"Jan 31, 2024"\n\nName,ISIN,Weight (%)\nShares\nOne,{ISIN},7.00', "holdings", id="A")
    assert (held.table("date", "position", "weight"), held.problems) == ([("2024-01-31", ISIN, 0.07)], [])


@pytest.mark.parametrize(
    "text",
    [
        *(
            "Date;JPY/CHF\n2024-01-31;0.0058",
            "Date;CHF per 100 JPY\n2024-01-31;0.58",
            "Date;JPYCHF=X\n2024-01-31;0.0058",
        ),
        *("Kurse in CHF\nDatum;100 JPY\n2024-01-31;0,58", "Date;Pair;Rate\n2024-01-31;jpy-chf;0.0058"),
        *(
            "date;base;quote;units;rate\n2024-01-31;JPY;CHF;100;0.58",
            "date;base;quote;rate\n2024-01-31;100 JPY;CHF;0.58",
        ),
        *("Date;100 JPY/CHF\n2024-01-31;0.58", "Date;CHF/100 JPY\n2024-01-31;0.58"),
    ],
)
def test_spellings_of_a_pair_and_quotes_per_100(read, text):
    assert read(text, "fx").table(*RATE) == [("JPY", "CHF", 0.0058)]


def test_a_currency_alone_does_not_say_which_way_round(read, refusal):
    for text in ("Date,USD\n2024-01-31,0.86", "Date,Currency,Rate\n2024-01-31,USD,0.86"):
        assert 'base = "EUR"' in refusal(text, "fx", currency="CHF")
        assert read(text, "fx", quote="CHF").table(*RATE) == [("USD", "CHF", 0.86)]
        assert read(text, "fx", base="CHF").table(*RATE) == [("CHF", "USD", 0.86)]
    assert read("Date,Close\n2024-01-31,1.08", "fx", name="eurusd_d.csv").table(*RATE) == [("EUR", "USD", 1.08)]


def test_a_currency_has_one_money_market_series(read, refusal):
    by_currency = read("Date,EUR,CHF\n2024-01-31,3.5,1.5", "rates")
    assert by_currency.table("currency", "rate_pct") == [("EUR", 3.5), ("CHF", 1.5)]
    tenors = "Date,Euribor 1M,Euribor 3M\n2024-01-31,3.5,3.75"
    assert '"Euribor 3M"' in refusal(tenors, "rates")
    assert read(tenors, "rates", column="1M").table("currency", "rate_pct", "name") == [("EUR", 3.5, "Euribor 1M")]


def test_a_row_of_units_and_a_rule_below_the_header(read):
    found = read("Date;NAV\nDD.MM.YYYY;(USD)\n----;---\n31.01.2024;100")
    assert (found.table("nav", "currency"), found.problems) == ([(100, "USD")], [])


@pytest.mark.parametrize(("header", "row"), [("", ","), (",", "")])
def test_a_separator_at_the_end_of_the_rows_or_the_header_alone(read, header, row):
    lines = [f"share_class,date,nav{header}", *(f"C{n},2024-01-31,1{row}" for n in range(400)), "Z,2024-01-31,1,5"]
    found = read("\n".join(lines))
    assert (len(found.rows), list(found.refused)) == (400, [402])


def test_a_market_price_in_another_currency_is_left_out(read):
    found = read("Date,NAV (USD),Market price (GBP)\n28 Mar 2024,US$123.45,£97.10")
    assert found.table("nav", "currency", "market_price") == [(123.45, "USD", None)]
    assert "not in the currency of the NAV" in found.warnings


def test_a_title_that_calls_the_prices_adjusted_refuses_them(read, refusal):
    assert "count twice" in refusal("Total return index\nDate,Value\n2024-01-31,100")
    assert read("Alpha Total Return Fund\nDate,Price\n2024-01-31,100").column("nav") == [100]


def test_several_classes_are_not_filed_under_the_files_name(refusal):
    assert 'share_class = "Scheme"' in refusal("Scheme;NAV;Date\n1;100;2024-01-31\n2;50;2024-01-31")


def test_column_picks_one_funds_distributions_or_one_column_of_amounts(read):
    text = "TICKER,EX-DATE,DIVIDEND ($),LONG TERM CAPITAL GAIN ($)\nAAA,03/15/2024,1.5,0.5\nBBB,03/01/2024,0.3,"
    assert read(text, "corporate_actions", column="BBB", id="B").table("share_class", *PAID) == [
        ("B", "2024-03-01", "income", 0.3)
    ]
    assert read(text, "corporate_actions", column="Dividend ($)").column("amount") == [1.5, 0.3]


def test_a_pair_against_the_markets_order_can_mean_either(read, refusal):
    text = "Date,USD/EUR\n2024-01-31,1.08"
    assert 'base = "EUR"' in refusal(text, "fx")
    assert read(text, "fx", base="EUR").table(*RATE) == [("EUR", "USD", 1.08)]
    assert read(text, "fx", quote="EUR").table(*RATE) == [("USD", "EUR", 1.08)]


@pytest.mark.parametrize("cell", ["########", "#REF!", "#N/A"])
def test_a_date_that_a_spreadsheet_lost_is_no_comment(read, cell):
    assert list(read(f"Date,NAV\n2024-01-30,1\n{cell},2\n# checked, 3\n2024-01-31,3").refused) == [3]

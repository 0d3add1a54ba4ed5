"""Each publisher's layout, with made-up figures, and the files that they really serve."""

import csv
import shlex

import pytest

ISIN = "US0378331005"
RATE = ("date", "base", "quote", "rate")
FUNDSXML = f"""<?xml version="1.0" encoding="UTF-8"?>
<FundsXML4><Funds><Fund><Names><OfficialName>Alpha</OfficialName></Names><SingleFund><ShareClasses>
<ShareClass><Identifiers><ISIN>{ISIN}</ISIN></Identifiers><Currency>USD</Currency><Prices>
{{}}
</Prices><Distributions><Distribution><ActionCode>C</ActionCode><DividendStatus>OFFICIAL</DividendStatus>
<ExDate>2024-01-15</ExDate><PaymentDate>2024-01-19</PaymentDate><PaymentCurrency>USD</PaymentCurrency>
<GrossDividendAmount><Total><Amount ccy="USD">9000</Amount></Total>
<PerShare><Amount ccy="EUR">1.1</Amount><Amount ccy="USD">1.250</Amount></PerShare></GrossDividendAmount>
<NetDividendAmount><PerShare><Amount ccy="USD">0.8</Amount></PerShare></NetDividendAmount>
</Distribution></Distributions></ShareClass></ShareClasses></SingleFund></Fund></Funds></FundsXML4>""".format(
    "\n".join(
        f"<Price><ActionCode>{action}</ActionCode><NavDate>2024-01-{day}</NavDate><PriceCurrency>{currency}"
        f"</PriceCurrency><PriceNature>{nature}</PriceNature><NavPrice>{nav}</NavPrice></Price>"
        for action, day, currency, nature, nav in (
            ("C", 29, "USD", "OFFICIAL", "100.125"),
            ("C", 29, "EUR", "OFFICIAL", 92),
            ("D", 30, "USD", "OFFICIAL", 99),
            ("C", 31, "USD", "ESTIMATED", 101),
        )
    )
)


def test_fundsxml(read):
    prices = read(FUNDSXML)
    assert prices.table("line", "share_class", "nav", "deleted") == [(4, ISIN, 100.125, None), (6, ISIN, None, True)]
    assert "ESTIMATED" in prices.warnings
    paid = read(FUNDSXML, "corporate_actions")
    assert paid.table("ex_date", "type", "amount", "currency") == [("2024-01-15", "income", 1.25, "USD")]
    assert read(FUNDSXML, "share_classes").table("share_class", "fund", "currency") == [(ISIN, "Alpha", "USD")]


def test_fundsxml_that_amends_too_many_entries_of_one_day(read, refusal):
    price = FUNDSXML.splitlines()[3]
    amended = price.replace(">C<", ">M<").replace("100.125", "100.5")
    assert read(FUNDSXML.replace(price, price * 100 + amended)).column("nav") == [100.5, None]
    assert "limit of 100 entries of one class and day" in refusal(FUNDSXML.replace(price, price * 101 + amended))


def test_fundsxml_samples(read, reference_data):
    found = read((reference_data / "fundsxml/europa_growth_fund.xml").read_bytes())
    assert (len(found.rows), found.rows[0]["nav"], found.rows[0]["net_assets"]) == (3, 124.5078, 153712654.83)


def test_openfunds_splits_are_old_by_new_and_percentages_are_fractions(read):
    """The field list, OFDY005062: one old share into four new is 0.25, and 1:6 is written 0.1666666."""
    found = read(
        "OFST020000;OFDY005010;OFDY005020;OFDY005022;OFDY005030;OFDY005060;OFDY005062;OFDY005026;OFDY005025\n"
        "ISIN;Dividend Ex Date;Dividend Gross;Dividend Net;Is Dividend Final;Split Reference Date;Split Ratio;;\n"
        "A;2024-01-10;4.50;2.92;yes;2024-01-20;0.25;;\nB;;;;;2024-01-21;0.1666666;2024-01-22;0.456\n"
        "C;2024-01-10;1;1;no;;;;\nD;;;;;2024-01-23;3;;",
        "corporate_actions",
    )
    assert found.table("ex_date", "type", "amount", "old_units", "new_units") == [
        ("2024-01-10", "income", 4.5, None, None),
        ("2024-01-20", "split", None, 1, 4),
        ("2024-01-22", "withholding_tax", 0.456, None, None),
        ("2024-01-21", "split", None, 1, 6),
        ("2024-01-23", "split", None, 3, 1),
    ]
    assert found.problems == []
    classes = read(f"OFST020000,OFST020540,OFST451320,OFST010010\n{ISIN},USD,0.035,LU", "share_classes")
    assert (classes.table("share_class", "isin", "front_load_pct"), classes.problems) == ([(ISIN, ISIN, 3.5)], [])


@pytest.mark.parametrize(
    "text",
    [
        '<g:Envelope xmlns:g="g"><Cube><Cube time="2024-01-31"><Cube currency="USD" rate="1.25"/>'
        "</Cube></Cube></g:Envelope>",
        '"DATE","TIME PERIOD","US dollar/Euro (EXR.D.USD.EUR.SP00.A)"\n"2024-01-31","31 Jan 2024","1.25"',
        "KEY,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE,UNIT\nEXR.D.USD.EUR.SP00.A,USD,EUR,2024-01-31,1.25,USD",
        '<D><Series FREQ="D" CURRENCY="USD" CURRENCY_DENOM="EUR">'
        '<Obs TIME_PERIOD="2024-01-31" OBS_VALUE="1.25"/></Series></D>',
        '"",BBEX3.D.USD.EUR.BB.AC.000,BBEX3.D.USD.EUR.BB.AC.000_FLAGS\n"",Reference rate / EUR 1 = USD ...,\n'
        "Decimals,4,\n"
        "unit,USD,\nlast update,2024-02-01 16:00:00,\n2024-01-28,.,No value available\n2024-01-31,1.25,\n"
        '"",General: a note,',
    ],
    ids=["ECB XML", "ECB Data Portal", "SDMX CSV", "SDMX XML", "Bundesbank in English"],
)
def test_euro_reference_rates(read, text):
    found = read(text, "fx")
    assert (found.table(*RATE), found.problems) == ([("2024-01-31", "EUR", "USD", 1.25)], [])


def test_the_snbs_month_end_rates(read):
    rows = (
        ("M0", "EUR1", 0.94),
        ("M1", "EUR1", 0.93),
        ("M1", "JPY100", 0.5851),
        ("M1", "USD3M", 0.85),
        ("M1", "DEM100", ""),
    )
    text = '"CubeId";"devkum"\n"PublishingDate";"2024-02-01 14:30"\n\n"Date";"D0";"D1";"Value"\n'
    text += "".join(f'"2024-01";"{kind}";"{currency}";"{rate}"\n' for kind, currency, rate in rows)
    found = read(text, "fx")
    assert found.table(*RATE) == [("2024-01-31", "EUR", "CHF", 0.93), ("2024-01-31", "JPY", "CHF", 0.005851)]
    assert found.problems == []
    assert "means" in read(text, "fx", column="M0").warnings


def test_one_series_of_a_long_table(read, refusal):
    text = "Date;D0;Value\n2024-01;SARON;1.7\n2024-01;3M0;1.9"
    assert read(text, "rates", column="saron").table("currency", "rate_pct") == [("CHF", 1.7)]
    assert '"3M0"' in refusal(text, "rates", currency="CHF")
    assert '"3M0"' in refusal(text, "rates", currency="CHF", column="1M")


def test_files_as_they_were_downloaded(read, reference_data):
    folder, results = reference_data / "exports", {}
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        checks = list(csv.DictReader(file))
    for check in checks:
        options = shlex.split(check["options"])
        rule = {key.removeprefix("--"): value for key, value in zip(options[::2], options[1::2], strict=True)}
        if (key := (check["file"], check["options"])) not in results:
            results[key] = read((folder / check["file"]).read_bytes(), check["feed"], check["file"], **rule)
        match = dict(part.split("=") for part in check["match"].split(";"))
        day = match.pop("date")
        series = [row for row in results[key].rows if all(row[name] == value for name, value in match.items())]
        (value,) = (row[check["column"]] for row in series if row["date"].isoformat() == day)
        assert value == (check["value"] if isinstance(value, str) else float(check["value"])), check
        assert (len(series), results[key].problems) == (int(check["rows"]), []), check
    assert checks


def test_series_keys_that_name_the_quote_first_and_one_that_does_not(read):
    assert read("observation_date,DEXSZUS\n2024-01-31,0.86", "fx").table(*RATE) == [("2024-01-31", "USD", "CHF", 0.86)]
    marks = '"";BBEX3.M.CHF.DEM.AA.AC.A01\n"";Devisenkurse / 100 CHF = ... DEM\n1998-12;122,5'
    assert read(marks, "fx").table(*RATE) == [("1998-12-31", "CHF", "DEM", 1.225)]


@pytest.mark.parametrize(
    ("fields", "cells", "expected"),
    [
        ("OFDY000035_USD;OFDY000070", "110;5000", (110, "USD", None)),
        ("OFDY000035_USD;OFDY000035;OFDY000070_USD", "110;100;5500", (100, "CHF", None)),
        ("OFDY000035;OFDY000070;OFDY000071", "100;5000;2024-01-30", (100, "CHF", None)),
        ("OFDY000035;OFDY000070;OFDY000071", "100;5000;2024-01-31", (100, "CHF", 5000)),
    ],
)
def test_openfunds_values_have_their_own_currency_and_day(read, fields, cells, expected):
    """The field list, OFDY000035: the class's currency, unless the identifier ends in another."""
    found = read(f"OFST020000;OFST020540;OFDY000036;{fields}\nA;CHF;2024-01-31;{cells}")
    assert found.table("nav", "currency", "net_assets") == [expected]


def test_an_estimated_openfunds_dividend_leaves_the_split_of_its_row(read):
    text = "OFST020000;OFDY005010;OFDY005020;OFDY005030;OFDY005060;OFDY005062\nA;2024-01-10;4.5;no;2024-01-20;0.25"
    assert read(text, "corporate_actions").table("type", "old_units", "new_units") == [("split", 1, 4)]


def test_a_fundsxml_price_is_of_its_day_of_valuation(read):
    found = read(FUNDSXML.replace("</NavDate>", "</NavDate><PriceValuationDate>2020-01-02</PriceValuationDate>", 1))
    assert found.table("date", "nav")[0] == ("2020-01-02", 100.125)


def test_an_sdmx_series_that_names_its_base_is_not_read_as_the_ecbs(read):
    series = '<Series FREQ="B" BASE_CUR="{}" QUOTE_CUR="NOK" TENOR="SP" UNIT_MULT="{}">{}</Series>'
    seen = '<Obs TIME_PERIOD="2024-01-04" OBS_VALUE="10.25"/>'
    found = read(f"<Data>{series.format('USD', 0, seen)}\n{series.format('CHF', 2, seen)}</Data>", "fx")
    assert (found.table("base", "quote", "rate"), list(found.refused)) == ([("USD", "NOK", 10.25)], [2])


def test_only_the_bundesbanks_euro_rates_have_their_partner_as_base(read):
    header = "BBK_STD_CURRENCY;BBK_ERX_PARTNER_CURRENCY;TIME_PERIOD;OBS_VALUE"
    found = read(f"{header}\nUSD;EUR;1999-01-04;1.25\nUSD;DEM;1998-12-30;1.65", "fx")
    assert (found.table("base", "quote", "rate"), list(found.refused)) == ([("EUR", "USD", 1.25)], [3])


def test_the_bank_of_englands_codes_name_their_pair(read):
    found = read("DATE,XUDLUSS,XUDLSFD\n03 Jun 2024,1.25,0.95", "fx")
    assert found.table("base", "quote", "rate") == [("GBP", "USD", 1.25), ("USD", "CHF", 0.95)]

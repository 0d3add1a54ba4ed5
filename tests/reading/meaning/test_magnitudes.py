"""Numbers that are not what their heading alone would make them."""

import pytest

DAY = "14.06.2024"


@pytest.mark.parametrize(
    ("feed", "text", "scale", "value"),
    [
        ("costs", f"Amounts in TCHF\nDate;Operating\n{DAY};450.5", {"amount": 1000}, 450500),
        ("cash_flows", f"in CHF 1'000\nDate;Amount\n{DAY};4.5", {"amount": 1000}, 4500),
        ("corporate_actions", f"In cents per unit\nEx-Date;Distribution\n{DAY};25.5", {"amount": 0.01}, 0.255),
        ("rates", f"Date;SARON\nunit;basis points\n{DAY};12", {"rate_pct": 0.01}, 0.12),
        ("fx", f"CHF per 100 units\nDate;JPYCHF\n{DAY};0.5661", {"rate": 0.01}, 0.005661),
    ],
)
def test_a_stated_scale_is_refused_until_the_rule_gives_it(read, refusal, feed, text, scale, value):
    ((name, factor),) = scale.items()
    assert f"scale = {{ {name} = {factor} }}" in refusal(text, feed)
    assert read(text, feed, scale=scale).column(name) == [value]


def test_scaled_net_assets_do_not_hold_up_the_price(read):
    text = f"Net assets in millions\nDate;NAV;Net assets\n{DAY};10.5;45.5"
    assert read(text).table("nav", "net_assets") == [(10.5, None)]
    assert "net_assets = 1000000" in read(text).warnings
    assert read(text, scale={"net_assets": 1e6}).table("nav", "net_assets") == [(10.5, 45_500_000)]


@pytest.mark.parametrize(
    "title", ["Size: CHF 450 million", "Growth of CHF 10,000", "Russell 1000", "Bonds EUR M", "Fee in per cent"]
)
def test_a_number_in_a_title_is_no_scale(read, title):
    assert read(f"{title}\nDate;NAV;Net assets\n{DAY};10.5;45.5").table("nav", "net_assets") == [(10.5, 45.5)]


@pytest.mark.parametrize(
    "text",
    [
        f"Datum;EUR;JPY\nEinheit;1;100\n{DAY};0.95;0.5661",
        f"Units;;100\nDate;EUR;JPY\n{DAY};0.95;0.5661",
        f"Date;EUR;JPY\n;1;100\n{DAY};0.95;0.5661",
        f"Datum;Währung;Faktor;Kurs\n{DAY};EUR;1;0.95\n{DAY};JPY;100;0.5661",
        f"Date;CHF per EUR;CHF per 100 JPY\n{DAY};0.95;0.5661",
    ],
)
def test_a_rates_units_may_stand_anywhere(read, text):
    assert read(text, "fx", quote="CHF").table("base", "rate") == [("EUR", 0.95), ("JPY", 0.005661)]


def test_a_row_beside_the_header_qualifies_it(read, refusal):
    found = read(f"Date;NAV;\n;total;per share\n{DAY};1050000;10.5")
    assert found.table("share_class", "nav", "net_assets") == [("prices", 10.5, 1050000)]
    assert read(f"ISIN;Date;NAV\n;;(p)\nA;{DAY};105.5").table("nav", "currency") == [(105.5, "GBp")]
    assert read(f";Previous;\nDate;NAV;Price\n{DAY};10.4;10.5").column("nav") == [10.5]
    assert "nav is missing" in refusal(f";Adjusted\nDate;NAV\n{DAY};10.4")
    paid = read(f"Ex-Date;Distribution;;\n;Net;Tax;Gross\n{DAY};1.30;0.70;2.00", "corporate_actions")
    assert paid.column("amount") == [2]


def test_names_above_the_header_stay_where_units_stand_below_it(read):
    found = read(f";Alpha;Beta\nDate;NAV;NAV\n;CHF;EUR\n{DAY};10.5;11.5")
    assert found.table("share_class", "nav", "currency") == [("Alpha", 10.5, "CHF"), ("Beta", 11.5, "EUR")]


def test_a_gross_income_is_read_beside_a_gain(read):
    found = read(f"Ex-Datum;Ertrag brutto;Ertrag netto;Kapitalgewinn\n{DAY};2.00;1.30;0.50", "corporate_actions")
    assert found.table("type", "amount") == [("income", 2), ("capital_gain", 0.5)]


def test_a_funds_total_is_no_nav(read, refusal):
    text = f"Date;NAV;Unit price\n{DAY};1'050'000.50;10.5"
    assert "fund's total" in refusal(text)
    assert read(text, columns={"nav": "Unit price"}).column("nav") == [10.5]


@pytest.mark.parametrize("header", ["Type;Amount;Per share", "Note;Total distribution;Distribution per share"])
def test_a_funds_total_is_no_distribution(read, header):
    assert read(f"Ex-Date;{header}\n{DAY};Dividend;150000;0.5", "corporate_actions").column("amount") == [0.5]


def test_the_rules_amount_counts_before_a_total(read):
    text = f"Ex-Date;Type;Rate;Total\n{DAY};Dividend;0.5;150000"
    assert read(text, "corporate_actions", columns={"amount": "Rate"}).column("amount") == [0.5]


def test_an_amount_beside_a_typed_one_is_warned_of(read):
    found = read(f"Ex-Date;Type;Amount;Capital gain\n{DAY};Dividend;0.5;1.5", "corporate_actions")
    assert '"Capital gain"' in found.warnings

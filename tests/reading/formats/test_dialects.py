"""Tables written in many dialects read back as they were, or are refused. None is misread."""

import csv
import datetime
import io
import itertools
import random
import string
from contextlib import suppress
from decimal import Decimal
from functools import partial

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.feeds.validation import validate
from tests.reading.formats.test_containers import FORMS
from tests.reading.formats.test_trade_formats import FUNDSXML

MARCH = datetime.date(2024, 3, 28)
DATES = [
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d-%b-%Y",
    "%B %d, %Y",
    "%Y%m%d",
    "%Y-%m-%d 00:00",
]
NUMBERS = [("", "."), ("", ","), ("'", "."), (",", "."), (".", ","), (" ", ","), ("\xa0", ",")]
SAMPLES = {
    "share_classes": {
        "share_class": "007",
        "currency": "CHF",
        "name": "Zürich, A",
        "launch_date": MARCH,
        "front_load_pct": 2.5,
    },
    "fund_events": {
        "share_class": "A",
        "date": MARCH,
        "type": "currency_change",
        "old_currency": "DEM",
        "rate": 0.51129,
    },
    "nav": {"share_class": "NA", "date": MARCH, "nav": 1204.15, "net_assets": 1234567.5, "currency": "EUR"},
    "corporate_actions": {"share_class": "A", "ex_date": MARCH, "type": "capital_gain", "amount": 8.25},
    "fx": {"date": MARCH, "base": "EUR", "quote": "IDR", "rate": 17157.87},
    "rates": {"currency": "CHF", "date": MARCH, "rate_pct": -0.7163},
    "index_levels": {"index": "S&P 500", "date": MARCH, "level": 11418.03, "currency": "USD"},
    "benchmarks": {"share_class": "A", "valid_from": MARCH, "index": "X", "weight": 0.6},
    "costs": {"share_class": "A", "date": MARCH, "type": "operating", "amount": 20000.5},
    "cash_flows": {"share_class": "A", "date": MARCH, "amount": -1500000.25},
    "holdings": {"share_class": "A", "date": MARCH, "position": "P", "portfolio": "fund", "market_value": 1000.5},
    "property_accounts": {"share_class": "A", "date": MARCH, "debt": 2500000.5, "net_income": -1200.75},
    "supplied_figures": {"share_class": "A", "date": MARCH, "metric": "modified_duration", "value": 5.25},
    "texts": {"share_class": "A", "language": "de", "kind": "legal", "valid_from": MARCH, "text": "Nur Werbung"},
}


def written(rows, separator, date, number, encoding, line_end, case, titled, quoting=csv.QUOTE_MINIMAL):
    def cell(value):
        if isinstance(value, float):
            return f"{Decimal(repr(value)):,f}".translate(str.maketrans({",": number[0], ".": number[1]}))
        return value.strftime(date) if isinstance(value, datetime.date) else value

    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting)
    writer.writerows([["Monthly export"], ["Created:", "2024-04-02"], []] * titled)
    writer.writerow(map(case, rows[0]))
    writer.writerows([cell(row[name]) for name in rows[0]] for row in rows)
    writer.writerows([[], ["Source: our books"]] * titled)
    return text.getvalue().encode(encoding)


def spaced(name):
    return name.replace("_", " ").title()


@pytest.fixture
def read_valid(read):
    """Reads files whose rows are all valid. Validating takes as long for one row as for thousands, so the rows of all
    files are validated together at the end, as intake does with small files."""
    tables = {}

    def validate_later(rows, feed):
        tables.setdefault(feed.name, []).append(rows)
        return []

    yield partial(read, validate=validate_later)
    [(feed, parts)] = tables.items()
    assert validate(pa.concat_tables(parts).combine_chunks(), FEEDS[feed]) == []


@pytest.mark.parametrize("feed", FEEDS)
def test_each_feeds_sample_reads_the_same_however_it_was_saved(read_valid, feed):
    ways = (
        ",;\t|",
        DATES,
        NUMBERS,
        ["utf-8", "utf-8-sig", "utf-16", "cp1252"],
        ["\n", "\r\n"],
        [str, str.upper, spaced],
        [0, 1, 1, 0, 1],
    )
    for dialect in itertools.islice(zip(*map(itertools.cycle, ways), strict=False), 12):
        found = read_valid(written([SAMPLES[feed]], *dialect), feed)
        assert ([{k: v for k, v in row.items() if k != "line"} for row in found.rows], found.problems) == (
            [SAMPLES[feed]],
            [],
        ), dialect


ALPHANUMERIC = string.ascii_letters + string.digits
PRICES = st.fixed_dictionaries(
    {
        "share_class": st.tuples(
            st.sampled_from(ALPHANUMERIC + "ä"),
            st.text(ALPHANUMERIC + 'ü ,;"-', max_size=8),
            st.sampled_from(string.ascii_uppercase + string.digits),
        ).map("".join),
        "date": st.dates(datetime.date(1990, 1, 1), datetime.date(2024, 12, 31)),
        "nav": st.builds(
            lambda digits, places: float(Decimal(digits).scaleb(-places)), st.integers(1, 10**9), st.integers(0, 5)
        ),
    }
)


@settings(max_examples=200)
@given(
    st.lists(PRICES, min_size=1, max_size=6),
    st.tuples(
        *map(
            st.sampled_from,
            (",;\t|", DATES, NUMBERS, ["utf-8", "utf-16", "cp1252"], ["\n", "\r\n", "\r"], [str, spaced]),
        ),
        st.booleans(),
        st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ),
)
def test_a_table_in_any_dialect_reads_back(read_valid, rows, dialect):
    content = written(rows, *dialect)
    try:
        found = read_valid(content)
    except FileRefused as refusal:
        assert "decimal =" in str(refusal) or "date_order =" in str(refusal)
        found = read_valid(content, decimal=dialect[2][1], date_order="mdy" if dialect[1].startswith("%m") else "dmy")
    first = 5 if dialect[6] else 2
    assert (found.rows, found.refused) == ([row | {"line": line} for line, row in enumerate(rows, first)], {})


def test_line_numbers_hold_across_blocks(read, monkeypatch):
    monkeypatch.setattr("fundperf_pipeline.reading.formats.delimited._BLOCK_BYTES", 97)
    chance, lines, expected = random.Random(1), ["share_class,date,nav"], []
    for number in range(1, 80):
        lines += [""] * chance.choice([0, 0, 1, 3])
        expected.append((len(lines) + 1, number))
        lines += chance.choice(
            [[f"A,2024-01-31,{number}"], ['"A', "", f'B",2024-01-31,{number}'], [f"A,2024-01-31,{number},"]]
        )
    assert read("\r\n".join(lines)).table("line", "nav") == expected


PIECES = [
    "date",
    "nav",
    "share_class",
    "Close",
    "rate",
    "type",
    "income",
    "amount",
    "ex_date",
    "currency",
    "EUR",
    "USD",
    "base",
    "D0",
    "D1",
    "units",
    "deleted",
    "true",
    "index",
    "Stock Splits",
    "Total",
    "ISIN",
    "2024-01-31",
    "1/2/24",
    "1,234",
    "1.5",
    "0",
    "5%",
    "",
    '"',
    "\ue000",
    "\x00",
    "٣",
    "²",
]


@settings(max_examples=300)
@given(
    st.binary(max_size=200)
    | st.lists(st.lists(st.sampled_from(PIECES), max_size=5).map(";".join), max_size=5).map("\n".join),
    st.sampled_from(list(FEEDS)),
)
def test_arbitrary_bytes_give_rows_or_a_refusal(read, content, feed):
    try:
        found = read(content, feed)
    except FileRefused as refusal:
        assert str(refusal).endswith((".", "?"))
    else:
        assert [row for row in found.rows if row["line"] <= 0] == []


@pytest.mark.parametrize(
    "form", ["gzip", "zip", "xlsx", "xls", "SpreadsheetML", "HTML", "Parquet", "utf-16", "FundsXML"]
)
def test_damaged_files_give_rows_or_a_refusal(read, form):
    whole, chance = FORMS.get(form, FUNDSXML), random.Random(form)
    for _ in range(40):
        content = bytearray(whole.encode() if isinstance(whole, str) else whole)
        for _ in range(chance.choice([1, 3, 10])):
            content[chance.randrange(len(content))] = chance.randrange(256)
        with suppress(FileRefused):
            assert len(read(bytes(content)).rows) <= 3

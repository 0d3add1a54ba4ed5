"""Layouts that need care, and the rule that each refusal names."""

import re
import tomllib

import pytest

SIDE_BY_SIDE = """Example Fund,,,,,,
{labels}
Date,NAV,Distribution,Adj. NAV,NAV,Distribution,Adj. NAV
2024-03-13,20.10,,25.00,19.90,,24.00
2024-03-14,19.70,0.50,25.12,19.55,0.45,24.12
"""
TABLE = "{day},ALPHA,BETA\n2024-03-13,101.5,201.5\n2024-03-14,102.5,202.5\n"


@pytest.mark.parametrize("labels", [",I,,,N,,", ",,I,,,N,", ",,,I,,,N"])
def test_a_label_stands_for_its_group_of_columns(read, refusal, labels):
    text = SIDE_BY_SIDE.format(labels=labels)
    assert sorted(read(text).table("share_class", "nav")) == [("I", 19.7), ("I", 20.1), ("N", 19.55), ("N", 19.9)]
    assert read(text, column="I").column("nav") == [20.1, 19.7]
    assert "column =" in refusal(text, "corporate_actions")
    assert read(text, "corporate_actions", column="N").table("share_class", "amount") == [("N", 0.45)]


@pytest.mark.parametrize("labels", [",I,,,N,,", ",,I,,,N,", ",,,I,,,N"])
@pytest.mark.parametrize("first", [1, 0])
def test_labels_count_in_a_file_that_numbers_its_lines(read, labels, first):
    lines = SIDE_BY_SIDE.format(labels=labels).splitlines()
    text = "".join(f"{number},{line}\n" for number, line in enumerate(lines, first))
    assert sorted(read(text).table("share_class", "nav")) == [("I", 19.7), ("I", 20.1), ("N", 19.55), ("N", 19.9)]
    assert read(text, column="N").column("nav") == [19.9, 19.55]
    assert read(text, "corporate_actions", column="N").table("share_class", "amount") == [("N", 0.45)]


def test_the_label_of_a_single_class_picks_its_nav(read):
    assert read(",,Class I,\nDate,NAV,Distribution,Adj. NAV\n2024-03-14,19.7,0.5,25\n", column="Class I").column(
        "nav"
    ) == [19.7]


@pytest.mark.parametrize("day", ["Date", "Overview"])
@pytest.mark.parametrize(
    "metadata",
    [
        "Unit,Points\nFrequency,Day\n\n",
        "Period,Daily\n\n",
        "Source,Us\nStart,2024-03-13\nEnd,2024-03-14\n\n",
        "Breaks,2019-06-13,The method changed\n,2020-07-01,And again\n",
    ],
)
def test_metadata_above_the_header(read, metadata, day):
    found = read(metadata + TABLE.format(day=day), column="BETA")
    assert (found.table("share_class", "nav"), found.refused) == ([("BETA", 201.5), ("BETA", 202.5)], {})


def test_a_stated_header_needs_no_known_word_for_the_date(read):
    assert read("a\n" + TABLE.format(day="Overview"), header_line=2, column="BETA").column("nav") == [201.5, 202.5]


def test_a_file_with_no_header(read, refusal):
    text = "A;14.03.2024;9;52.10\nB;14.03.2024;9;20.25\n"
    assert "header_line = 0" in refusal(text)
    assert "numbers" in refusal(text, header_line=0)
    found = read(text, header_line=0, columns={"share_class": 1, "date": 2, "nav": 4})
    assert (found.table("line", "share_class", "nav"), found.problems) == ([(1, "A", 52.1), (2, "B", 20.25)], [])
    assert read("2024-03-14,5\n", name="X.csv", header_line=0, columns={"date": 1, "nav": 2}).column("share_class") == [
        "X"
    ]


def test_a_column_that_stands_twice_counts_once(read):
    assert read("date,A,A,B\n2024-03-13,1,1,2\n").table("share_class", "nav") == [("A", 1), ("B", 2)]
    found = read("isin,date,nav,date,nav\n" + "A,2024-03-13,1,2024-03-13,1\n" * 300 + "A,2024-03-14,1,2024-03-14,2\n")
    assert set(found.column("nav")) == {1}
    assert list(found.refused) == [302]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("isin,date,nav,nav\nA,2024-03-13,1.5,2\n", {}),
        ("isin,date,date,nav\nA,2024-03-13,2024-03-14,1.5\n", {}),
        ("date,A,A\n2024-03-13,1.5,2\n", {}),
        ("date,A,A,B\n2024-03-13,1.5,2,3\n", {"column": "A"}),
        ("A,2024-03-13,1.5\n", {"header_line": 0}),
        ("2024-03-13,1.5\n", {"header_line": 0}),
        ("Monthly returns\ndate,A\n2024-03-13,1.5\n", {}),
    ],
)
def test_the_columns_that_a_refusal_names_mend_it(read, refusal, text, rule):
    named = tomllib.loads(re.search(r"columns = \{.*?\}", refusal(text, **rule))[0])
    assert read(text, name="A.csv", **rule, **named).table("share_class", "date", "nav") == [("A", "2024-03-13", 1.5)]


@pytest.mark.parametrize(
    ("feed", "text"),
    [
        ("fx", "date,currency,rate\n2024-03-13,USD,1.5\n"),
        ("fx", "date,US Dollar\n2024-03-13,1.5\n"),
        ("fx", "date,USD/EUR\n2024-03-13,1.5\n"),
        ("nav", "Wertentwicklung\ndate,Kurs\n2024-03-13,1.5\n"),
        ("nav", "date;nav;net_assets\n2024-03-13;1;1,234\n"),
        ("corporate_actions", "ex date,dividend,dividend\n2024-03-13,1,2\n"),
        ("corporate_actions", "ex date,ratio\n2024-03-13,4:1\n"),
        ("corporate_actions", "A,2024-03-13,income,1.5\n"),
        ("holdings", "A,2024-03-13,Bond,1.5\n"),
        ("costs", "In thousands\ndate,type,amount\n2024-03-13,operating,1.5\n"),
    ],
)
def test_the_first_rule_that_a_refusal_names_mends_it(read, refusal, feed, text):
    setting = r'\w+ = (?:\{.*?\}|\[.*?\]|".*?"|\d+)'
    rule = tomllib.loads(
        "\n".join(filter(None, re.search(f"({setting})(?: and ({setting}))?", refusal(text, feed)).groups()))
    )
    found = read(text, feed, **rule)
    assert (len(found.rows), found.refused) == (1, {})


@pytest.mark.parametrize(
    ("feed", "text"),
    [
        ("fx", "date,US Dollar,Yen\n2024-03-13,1.1,160\n"),
        ("fx", "date,currency,rate\n2024-03-13,US Dollar,1.1\n"),
        ("nav", "Wertentwicklung\ndate,A,B\n2024-03-13,101,102\n"),
    ],
)
def test_no_rule_is_named_where_none_would_read_the_whole_file(refusal, feed, text):
    assert "[[files]]" not in refusal(text, feed)


@pytest.mark.parametrize(
    ("feed", "text", "is_offered"),
    [
        ("share_classes", "share_class,currency,termination_date\nA,CHF,31.13.2024", False),
        ("share_classes", "share_class,currency,Inception date\nA,CHF,soon\nB,CHF,2024-12-31", False),
        ("share_classes", "share_class,currency,Inception date\nA,CHF,yes\nB,CHF,no", True),
        ("share_classes", "share_class,currency,pricing\nA,CHF,montly", False),
        ("nav", "share_class,date,nav,net_assets\nA,2024-03-13,1,1x", False),
        ("nav", "share_class,date,Market price\nA,2024-03-13,1x", False),
        ("benchmarks", "share_class,valid_from,index,hedged\nA,2024-03-13,X,1x", False),
        ("costs", "share_class,date,type,amount,months\nA,2024-03-31,operating,1,1x", False),
        ("corporate_actions", "share_class,ex_date,type,amount,payment_date\nA,2024-03-13,income,1,1x", True),
    ],
)
def test_an_unreadable_cell_names_ignore_only_where_no_value_would_be_lost(read, feed, text, is_offered):
    """The rule would drop the column for every class."""
    header, *rows = text.splitlines()
    text = f"{header},Visum\n" + "".join(f"{row},ab\n" for row in rows)
    named = re.search(r"ignore = \[.*?\]", read(text, feed, ignore=["Visum"]).refused[2])
    assert bool(named) == is_offered
    if named:
        found = read(text, feed, **tomllib.loads(named[0]))
        assert (len(found.rows), found.problems) == (len(rows), [])

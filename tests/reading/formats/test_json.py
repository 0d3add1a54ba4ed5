import json

import pytest

DAYS, NAVS = ["2024-03-13", "2024-03-14"], [1.234, 1.25]
RECORDS = [{"date": day, "nav": nav} for day, nav in zip(DAYS, NAVS, strict=True)]
OWN = {"isin": "A", "currency": "USD"}
SHAPES = {
    "records": [OWN | record for record in RECORDS],
    "nested records": {"status": "ok", "code": 200, "data": OWN | {"nav": 9, "date": "2024-03-15", "history": RECORDS}},
    "objects in records": [{"fund": OWN, "date": r["date"], "nav": {"value": r["nav"]}} for r in RECORDS],
    "arrays": OWN | {"dates": DAYS, "nav": NAVS},
    "rows": {"dataset": OWN | {"column_names": ["Date", "NAV"], "data": list(zip(DAYS, NAVS, strict=True))}},
    "rows under a header": [["isin", "currency", "date", "nav"], *(["A", "USD", *r.values()] for r in RECORDS)],
    "by date": OWN | {"prices": dict(zip(DAYS, NAVS, strict=True))},
    "chart": {
        "result": [
            {
                "meta": {"symbol": "A", "currency": "USD", "exchangeTimezoneName": "Asia/Tokyo"},
                "timestamp": [1710255600, 1710342000, 1710428400],
                "indicators": {"quote": [{"close": [*NAVS, None]}], "adjclose": [{"adjclose": [1, 1.1, None]}]},
            }
        ]
    },
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes_of_one_table(read, shape):
    found = read(json.dumps(SHAPES[shape], indent=1))
    assert found.table("share_class", "currency", "date", "nav") == [("A", "USD", *r.values()) for r in RECORDS]
    assert not found.refused


def test_a_record_a_line(read):
    assert read("\n".join(map(json.dumps, SHAPES["records"]))).table("line", "nav") == [(1, 1.234), (2, 1.25)]


def test_each_fund_names_its_own_history(read):
    funds = [{"isin": name, "name": "Fund", "prices": RECORDS} for name in "AB"]
    assert read(json.dumps({"funds": funds})).column("share_class") == ["A", "A", "B", "B"]
    assert read(json.dumps({"A": RECORDS, "B": RECORDS}), sheet="*").column("share_class") == ["A", "A", "B", "B"]


def test_pairs_of_time_and_value_are_read_by_number(read, refusal):
    text = "[[1719532800000, 100.5], [1719792000000, 101]]"
    assert "header_line = 0" in refusal(text)
    assert read(text, header_line=0, columns={"date": 1, "nav": 2}).table("date", "nav")[0] == ("2024-06-28", 100.5)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (json.dumps(RECORDS)[:-3], "incomplete"),
        ('[{"date": "2024-03-13", "nav": 1, "nav": 2}]', "twice"),
        (json.dumps({"date": DAYS, "nav": [1]}), "no table"),
    ],
)
def test_unsound_json_is_refused(refusal, text, said):
    assert said in refusal(text)

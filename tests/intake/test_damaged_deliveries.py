"""A file in another feed's folder, and one that ends unlike those before it."""

import pytest

from tests.company import Company
from tests.intake.steps import opened

COSTS = "share_class,date,type,amount\nCLOSED,2024-12-31,{},500"


@pytest.fixture(scope="module")
def delivered(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("damaged"))
    company.send("share_classes", "share_class,currency,closed\nA,EUR,\nCLOSED,EUR,true")
    company.send("cash_flows", COSTS.format("operating"), "costs.csv")
    company.send("cash_flows", COSTS.format("capital call"), "flows.csv")
    company.send("corporate_actions", COSTS.format("income"))
    endings = {"lost": ["\n", "\n", "\r\n", ""], "young": ["\n", "\n", ""], "mixed": ["\n", "", "\n", ""]}
    (folder := company.root / "inbox" / "nav").mkdir()
    for month, (name, ends) in enumerate(endings.items(), 1):
        for day, end in enumerate(ends, 1):
            (folder / f"{name}-{day}.csv").write_text(
                f"share_class,date,nav\nA,2024-0{month}-0{day},100{end}", newline=""
            )
    with opened(company):
        yield company.run("prices")


def test_a_file_with_another_feeds_columns_is_refused(delivered):
    [refused] = delivered.findings("error")
    assert refused["file"] == "inbox/cash_flows/costs.csv" and "Move it to inbox/costs" in refused["message"]
    assert [row["feed"] for row in delivered.query("from doubts where cause = 'file_refused'")] == ["costs"]


def test_a_file_that_alone_ends_with_no_line_break_may_be_cut_off(delivered):
    assert [row["file"] for row in delivered.findings() if row["cause"] == "cut off"] == ["inbox/nav/lost-4.csv"]

"""A file in another feed's folder, and one that ends unlike those before it."""

COSTS = "share_class,date,type,amount\nA,2024-12-31,{},500"


def test_a_file_with_another_feeds_columns_is_refused(company):
    company.add_class("A", closed=True)
    company.send("cash_flows", COSTS.format("operating"), "costs.csv")
    company.send("cash_flows", COSTS.format("capital call"), "flows.csv")
    company.send("corporate_actions", COSTS.format("income"))
    [refused] = company.run("prices").findings("error")
    assert refused["file"] == "inbox/cash_flows/costs.csv" and "Move it to inbox/costs" in refused["message"]
    assert [row["feed"] for row in company.query("from doubts where cause = 'file_refused'")] == ["costs"]


def test_a_file_that_alone_ends_with_no_line_break_may_be_cut_off(company):
    company.add_class("A")
    endings = {"lost": ["\n", "\n", "\r\n", ""], "young": ["\n", "\n", ""], "mixed": ["\n", "", "\n", ""]}
    (folder := company.root / "inbox" / "nav").mkdir()
    for month, (name, ends) in enumerate(endings.items(), 1):
        for day, end in enumerate(ends, 1):
            (folder / f"{name}-{day}.csv").write_text(
                f"share_class,date,nav\nA,2024-0{month}-0{day},100{end}", newline=""
            )
    found = company.run("prices").findings()
    assert [row["file"] for row in found if row["cause"] == "cut off"] == ["inbox/nav/lost-4.csv"]

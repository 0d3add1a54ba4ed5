"""Investment groups with their costs, cash flows or holdings."""

from tests.company import month_ends

FLOWS = {"2020-12-31": 1000, "2021-03-15": 500, "2022-02-01": -200, "2022-12-31": -100}
PAR = {"market_value": 100, "maturity": "2026-12-31", "coupon_pct": 5, "yield_pct": 5}


def add_group(company, name, days, assets=1_000_000, currency="CHF", **master):
    company.add_class(name, currency=currency, **{"pricing": "monthly", "standards": "oak bvi"} | master)
    sizes = assets if isinstance(assets, list) else [assets] * len(days)
    rows = [{"share_class": name, "date": d, "nav": 100, "net_assets": s} for d, s in zip(days, sizes, strict=True)]
    company.send("nav", rows)


def book(company, name, amounts, kind="operating", **columns):
    rows = [{"share_class": name, "date": day, "type": kind, "amount": a, **columns} for day, a in amounts.items()]
    company.send("costs", rows)


def add_closed(company, name, closing=1500, flows=FLOWS, **master):
    assets = [1000] * 12 + [1600] * 12 + [closing]
    add_group(company, name, month_ends("2020-12", 25), assets, closed=True, standards=None, **master)
    if flows:
        company.send("cash_flows", [{"share_class": name, "date": day, "amount": a} for day, a in flows.items()])


def hold(company, name, positions):
    """At the end of 2023."""
    company.add_class(name, dict.fromkeys(month_ends("2023-10", 3), 100), pricing="monthly", standards="oak")
    rows = [{"share_class": name, "date": "2023-12-31", "position": f"P{n}"} | row for n, row in enumerate(positions)]
    company.send("holdings", rows)

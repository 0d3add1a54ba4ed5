"""Classes that between them take every path from a delivered line to a figure."""

import datetime
import math
import random

from tests.company import Company, month_ends

HOSTILE = "=1+1 <b>Müller & Söhne</b> #[$x$]"
FIRST, LAST = datetime.date(2020, 11, 30), datetime.date(2025, 1, 15)
DECEMBER = datetime.date(2024, 12, 31)


def day(text):
    return datetime.date.fromisoformat(text)


def walk(seed, start, first=FIRST, last=LAST, move=0.012):
    """Prices on Wednesdays and on each month's last weekday."""
    chance, prices = random.Random(seed), {}
    for each in map(datetime.date.fromordinal, range(first.toordinal(), last.toordinal() + 1)):
        following = each + datetime.timedelta(3 if each.weekday() == 4 else 1)
        if each in (first, last) or each.weekday() == 2 or (each.weekday() < 5 and following.month != each.month):
            start *= math.exp(chance.gauss(move / 10, move))
            prices[each] = round(start, 4)
    return prices


def scaled(prices, since, factor):
    return {each: round(price * factor, 4) if each >= day(since) else price for each, price in prices.items()}


def nav_rows(prices_by_class):
    return [
        {"share_class": name, "date": each, "nav": price}
        for name, prices in prices_by_class.items()
        for each, price in prices.items()
    ]


def traced_funds(root):
    company = Company(root)
    company.send(
        "share_classes",
        f"""
        share_class,currency,name,other_currencies,front_load_pct,category,basis,reinvest_at_nav,benchmark_lag_days,fund
        EVENTS,EUR,{HOSTILE},USD,4,Mixed,,,,
        LISTED,CHF,,USD,,,market,true,,
        MERGED,EUR,,,,Mixed,,,1,
        GONE,EUR,,,,,,,,
        PENCE,GBP,,,,,,,,
        RECOINED,EUR,,,,,,,,
        DOUBTED,EUR,,,,,,,,
        ../x,EUR,,,,Small,,,,
        PLAIN,EUR,,,,Mixed,,,,
        P1,EUR,,,,Mixed,,,,P
        P2,EUR,,,,Mixed,,,,P
        Q,EUR,,,,Mixed,,,,
        """,
    )
    company.send(
        "share_classes",
        """
        share_class,currency,standards,launch_date
        LATE,EUR,sfama bvi,2015-01-01
        FLAT,EUR,,
        """,
    )
    company.prices(scaled(scaled(walk(1, 400), "2022-06-15", 1 / 4), "2024-09-04", 1 / 2), "EVENTS")
    market = walk(3, 120)
    listed = [
        {"share_class": "LISTED", "date": d, "nav": p, "market_price": market[d]} for d, p in walk(2, 110).items()
    ]
    company.send("nav", listed)
    gone = walk(4, 50, last=day("2023-03-15"))
    company.prices(gone, "GONE")
    company.prices(walk(6, 1250), "PENCE", currency="GBp")
    prices = {
        "MERGED": walk(5, 2 * gone[day("2023-03-15")], first=day("2023-03-15")),
        "RECOINED": scaled(walk(7, 750), "2023-01-01", 1 / 7.5),
        "DOUBTED": scaled(walk(8, 100), "2024-05-15", 1 / 10),
        "../x": walk(9, 100, first=day("2024-03-06")),
        "FLAT": walk(0, 100, move=0),
        **{name: walk(seed, 100) for seed, name in enumerate(["PLAIN", "P1", "P2", "Q", "LATE"], 10)},
    }
    company.send("nav", nav_rows(prices))
    company.send(
        "corporate_actions",
        """
        share_class,ex_date,type,amount,currency,per,reinvestment_nav,old_units,new_units
        EVENTS,2021-04-14,income,8,,,,,
        EVENTS,2021-04-14,capital_gain,10,,,,,
        EVENTS,2022-06-15,split,,,,,1,4
        EVENTS,2022-06-15,income,4,,old_unit,,,
        EVENTS,2023-04-13,income,2.5,,,,,
        EVENTS,2024-03-13,income,3,USD,,,,
        EVENTS,2024-09-02,withholding_tax,1.25,,,,,
        EVENTS,2024-09-03,split,,,,,1,2
        EVENTS,2024-10-16,income,1.5,,,61.25,,
        LISTED,2022-05-11,income,3,,,,,
        LISTED,2024-05-15,income,3.5,,,,,
        LISTED,2023-05-10,income,2,,,101,,
        GONE,2022-02-09,income,1,,,,,
        PENCE,2024-02-14,income,25,GBp,,,,
        PLAIN,2024-06-12,income,2,,,,,
        """,
    )
    company.send(
        "fund_events",
        """
        share_class,date,type,absorbed_class,exchange_ratio,track_record,absorbed_was_larger,policy_unchanged,old_currency,rate
        MERGED,2023-03-15,merger,GONE,0.5,absorbed,true,true,,
        RECOINED,2023-01-01,currency_change,,,,,,HRK,0.1333
        """,
    )
    for seed, (quote, rate) in enumerate({"USD": 1.1, "CHF": 1.05, "GBP": 0.85}.items(), 20):
        rates = walk(seed, rate, first=day("2020-11-02"), move=0.004)
        company.send("fx", [{"date": d, "base": "EUR", "quote": quote, "rate": r} for d, r in rates.items()])
    for seed, currency in enumerate(["EUR", "USD", "CHF"], 30):
        company.send("rates", [{"currency": currency, "date": d, "rate_pct": r} for d, r in walk(seed, 2).items()])
    company.levels("STOCKS", walk(40, 5000, first=day("2020-11-02")), "USD")
    company.levels("BONDS", walk(41, 200, first=day("2020-11-02"), move=0.004))
    company.send(
        "benchmarks",
        """
        share_class,valid_from,index,weight
        EVENTS,2020-01-01,STOCKS,
        EVENTS,2023-07-13,STOCKS,0.6
        EVENTS,2023-07-13,BONDS,0.4
        MERGED,2020-01-01,BONDS,
        PLAIN,2023-01-01,BONDS,1
        """,
    )
    add_oak_groups(company)
    return company.run()


def add_oak_groups(company):
    company.send(
        "share_classes",
        """
        share_class,currency,standards,closed,kind,pricing,other_currencies,launch_date
        BOND,EUR,oak bvi,,,,,
        CLOSED,CHF,oak,true,alternative,quarterly,USD,
        HOUSES,CHF,oak,,real_estate,,,
        NEW,CHF,sfama,,,,,2024-03-06
        """,
    )
    quarters = {end: 100 + 7 * (n % 3) + 2 * n for n, end in enumerate(month_ends("2020-12", 49)[::3])}
    rows = nav_rows({"BOND": walk(50, 100), "CLOSED": quarters, "HOUSES": walk(51, 140)})
    company.send("nav", [row | {"net_assets": round(row["nav"] * 1e4)} for row in rows])
    company.prices(walk(52, 100, first=day("2024-03-06")), "NEW")
    costs = [
        {"share_class": "BOND", "date": end, "type": kind, "amount": amount + number}
        for number, end in enumerate(month_ends("2020-12", 49))
        for kind, amount in (("operating", 800), ("transaction", 90))
    ]
    company.send("costs", [*costs, {"share_class": "BOND", "date": DECEMBER, "type": "performance_fee", "amount": 999}])
    company.send("cash_flows", "share_class,date,amount\nCLOSED,2022-03-31,50000\nCLOSED,2024-06-28,-80000")
    company.send(
        "holdings",
        """
        share_class,date,position,index,market_value,accrued_interest,maturity,coupon_pct,coupons_per_year,yield_pct
        BOND,2024-12-31,B1,BONDS,600000,1200,2027-12-31,5,1,5
        BOND,2024-12-31,B2,BONDS,300000,,2031-06-15,2,2,3.1
        BOND,2024-12-31,S,STOCKS,100000,,,,,
        """,
    )
    company.send("benchmarks", "share_class,valid_from,index\nBOND,2020-01-01,BONDS")
    company.send("supplied_figures", "share_class,date,metric,value\nPLAIN,2024-12-31,tracking_error_ex_ante,1.8")
    columns = "target_net_rent vacancy_losses collection_losses net_rental_income operating_profit operating_expenses "
    columns += "interest_expense net_income total_result debt property_value mean_total_assets mean_net_assets "
    columns += "opening_net_assets total_distribution distribution_per_unit"
    amounts = {column: 100 + 7 * number for number, column in enumerate(columns.split())}
    company.send("property_accounts", [{"share_class": "HOUSES", "date": DECEMBER, **amounts}])
    company.send(
        "fund_events", "share_class,date,type,index,history_kind\nNEW,2021-01-01,indicative_history,STOCKS,simulated"
    )

"""A class for each remedy: what was delivered, what the remedy says to deliver, and the figure that is then right.

A delivery is a feed and its rows. `@` stands for the class. A row changes the cells that it names, and is sent whole.
Rows that name their file, as in `nav/confirmed`, are sent as they are. Unless a case says otherwise, its class ends
with December's return of its `prices`.
"""

from dataclasses import dataclass, field

from fundperf_pipeline.feeds.registry import FEEDS
from tests.company import month_ends
from tests.sql.calm_prices import calm

END, BEFORE = "2024-12-31", "2024-11-30"
MONTHLY = {str(day): 100 + number / 10 for number, day in enumerate(month_ends("2023-12", 13))}
DAILY = calm(160)
MONTHS = list(MONTHLY)
DECEMBER = 100 * (101.2 / 101.1 - 1)


@dataclass
class Case:
    cause: str
    fault: list
    remedy: list
    master: dict = field(default_factory=dict)
    prices: dict = field(default_factory=lambda: MONTHLY)
    # The standard, subject, metric, period and value.
    right: tuple = ()
    # What the finding names, if not the class.
    series: str = "@"


def rows(feed, columns, *lines):
    return feed, columns, lines


def own(feed, columns, *lines):
    return rows(feed, f"share_class,{columns}", *(f"@,{line}" for line in lines))


def nav(prices, **columns):
    cells = "".join(f",{value}" for value in columns.values())
    return own("nav", ",".join(["date", "nav", *columns]), *(f"{day},{at}{cells}" for day, at in prices.items()))


def levels(prices, index="@-INDEX", currency="CHF"):
    return rows(
        "index_levels", "index,date,level,currency", *(f"{index},{d},{at},{currency}" for d, at in prices.items())
    )


def terms(**columns):
    return own("share_classes", ",".join(columns), ",".join(map(str, columns.values())))


def paid(*lines, more=""):
    return own("corporate_actions", f"ex_date,type,amount{more}", *lines)


def withdrawn(feed, columns, *lines):
    return own(feed, f"{columns},deleted", *(f"{line},true" for line in lines))


def confirmed(day):
    return own("nav/confirmed", "date,confirmed", f"{day},true")


def costs(kind, days, amount=1000):
    return own("costs", "date,type,amount,months", *(f"{day},{kind},{amount},1" for day in days))


def legs(*lines, more=""):
    return own("benchmarks", f"valid_from,index{more}", *lines)


def bonds(*lines, feed="holdings"):
    return own(feed, "date,position,market_value,maturity,coupon_pct,yield_pct", *lines)


def december(value, subject="fund"):
    return "bvi", subject, "return", "1M", value


def ratio(metric, value):
    return "oak", "fund", metric, "1Y", value


def gain(prices, first="2024-11-29"):
    return 100 * (prices[END] / prices[first] - 1)


DAYS = {"master": {"pricing": "daily"}, "prices": DAILY}
SFAMA = {"standards": "bvi sfama", "no_benchmark_reason": "None fits", "launch_date": MONTHS[0]}
BENCHMARKED = {"standards": "bvi sfama", "launch_date": MONTHS[0]}
GROUP = {"standards": "bvi oak", "launch_date": MONTHS[0]}
ASSETS = own("nav", "date,net_assets", *(f"{day},1000000" for day in MONTHS))
OPERATING = costs("operating", MONTHS[1:])
INDEX = levels(MONTHLY)
BLEND = [INDEX, levels(dict.fromkeys(MONTHS, 100), "@-FLAT")]
BLENDED = december(0.6 * DECEMBER, "benchmark")
# Two zero bonds of equal value, with two and four years to run.
SHORT, LONG = (f"{END},{name},500000,{year}-12-31,0,0" for name, year in (("SHORT", 2026), ("LONG", 2028)))
DURATION = "oak", "fund", "macaulay_duration", "SPOT", 3
WAVY = {day: 100 + 3 * (number % 2) for number, day in enumerate(MONTHS)}
FALLEN = {day: at - 2 * (day >= "2024-12-16") for day, at in DAILY.items()}
REINVESTED = december(100 * ((1 + gain(FALLEN) / 100) * (1 + 2 / FALLEN["2024-12-16"]) - 1))

PRICES = {
    "SPLIT": Case(
        "step",
        [nav({END: 10.12})],
        [own("corporate_actions", "ex_date,type,old_units,new_units", f"{END},split,1,10")],
    ),
    "CRASHED": Case("step", [nav({END: 50.55})], [confirmed(END)], right=december(-50)),
    "SPLIT-EARLY": Case(
        "step",
        [own("corporate_actions", "ex_date,type,old_units,new_units", f"{END},split,1,10")],
        [withdrawn("corporate_actions", "ex_date,type", f"{END},split")],
    ),
    "LONE": Case("set_aside", [nav({BEFORE: 1011})], [nav({BEFORE: 101.1})]),
    "LONE-AND-REAL": Case("set_aside", [nav({BEFORE: 202.4})], [confirmed(BEFORE)], right=december(-50)),
    "MOVED": Case("suspect_move", [nav({END: 121.32})], [confirmed(END)], right=december(20)),
    "SPIKED": Case("suspect_move", [nav({BEFORE: 126.5})], [confirmed(BEFORE)], right=december(-20)),
    "UNPAID": Case("suspect_move", [], [paid("2024-12-16,income,2")], DAYS["master"], FALLEN, REINVESTED),
    "UNREADABLE": Case("nav is not readable", [nav({END: "1O1.2"})], [nav({END: 101.2})]),
    "IN-DOLLARS": Case("foreign_currency", [nav({END: 101.2}, currency="USD")], [nav({END: 101.2}, currency="CHF")]),
    "SISTER": Case(
        "sister_class",
        [
            rows("share_classes", "share_class,currency,fund,standards", "@-TOO,CHF,SISTERS,bvi"),
            rows("nav", "share_class,date,nav", *(f"@-TOO,{day},{at}" for day, at in DAILY.items())),
            nav({END: round(DAILY[END] * 1.004, 4)}),
        ],
        [nav({END: DAILY[END]})],
        {"pricing": "daily", "fund": "SISTERS"},
        DAILY,
    ),
    "DAYS-LOST": Case(
        "missed_closing",
        [nav({"2025-01-02": DAILY[END]})],
        [nav(dict(list(DAILY.items())[-3:]))],
        DAYS["master"],
        dict(list(DAILY.items())[:-3]),
        december(gain(DAILY)),
    ),
    "DAYS-OFF": Case(
        "missed_closing",
        [nav({"2025-01-02": DAILY[END]})],
        [confirmed("2024-12-26")],
        DAYS["master"],
        dict(list(DAILY.items())[:-3]),
        december(gain(DAILY | {END: DAILY["2024-12-26"]})),
    ),
    "HOLIDAY": Case(
        "not_arrived",
        [],
        [terms(calendar="XSWX")],
        DAYS["master"],
        dict(list(DAILY.items())[:-1]),
        december(gain(DAILY | {END: DAILY["2024-12-30"]})),
    ),
    "NOT-DAILY": Case("gap", [], [terms(pricing="monthly")], DAYS["master"]),
    "NO-ASSETS": Case("zero_net_assets", [own("nav", "date,net_assets", f"{END},0")], [ASSETS]),
    "LISTED": Case("no_market_price", [], [terms(basis="nav")], SFAMA | {"basis": "market"}),
    "CONVERTED": Case(
        "no_exchange_rate",
        [],
        [rows("fx", "date,base,quote,rate", *(f"{day},CHF,SEK,12.3456" for day in MONTHS))],
        {"other_currencies": "SEK"},
    ),
}

EVENTS = {
    "REFUSED-EVENT": Case(
        "amount is not readable",
        [paid("2024-12-16,income,2.O")],
        [paid("2024-12-16,income,2")],
        DAYS["master"],
        FALLEN,
        REINVESTED,
    ),
    "UNDATED-EVENT": Case(
        "ex_date is not readable",
        [own("corporate_actions/@", "ex_date,type,amount", "2024-12-46,income,2")],
        [own("corporate_actions/@", "ex_date,type,amount", "2024-12-16,income,2")],
        DAYS["master"],
        FALLEN,
        REINVESTED,
    ),
    "TWO-EVENTS": Case(
        "conflicting_rows",
        [own("corporate_actions/typed", "ex_date,type,amount", "2024-12-16,income,0.5", "2024-12-16,income,1.5")],
        [paid("2024-12-16,income,0.5,a", "2024-12-16,income,1.5,b", more=",event_id")],
        DAYS["master"],
        FALLEN,
        REINVESTED,
    ),
    "REPEATED": Case(
        "repeated_distribution",
        [paid("2024-12-16,income,2", "2024-12-18,income,2")],
        [withdrawn("corporate_actions", "ex_date,type", "2024-12-18,income")],
        DAYS["master"],
        FALLEN,
        REINVESTED,
    ),
    "FAR-AHEAD": Case(
        "distant_ex_date",
        [paid("2042-12-16,income,2")],
        [withdrawn("corporate_actions", "ex_date,type", "2042-12-16,income"), paid("2024-12-16,income,2")],
        DAYS["master"],
        FALLEN,
        REINVESTED,
    ),
    "PAID-IN-KRONER": Case(
        "unconverted_event",
        [paid("2024-12-16,income,24.6912,NOK", more=",currency")],
        [rows("fx", "date,base,quote,rate", "2024-12-16,CHF,NOK,12.3456")],
        DAYS["master"],
        FALLEN,
        REINVESTED,
    ),
    "MISSPELT-PAYER": Case(
        "unknown_class",
        [rows("corporate_actions", "share_class,ex_date,type,amount", "MISSPELT-PAYRE,2024-12-16,income,2")],
        [
            rows("corporate_actions", "share_class,ex_date,type,deleted", "MISSPELT-PAYRE,2024-12-16,income,true"),
            paid("2024-12-16,income,2"),
        ],
        DAYS["master"],
        FALLEN,
        REINVESTED,
        "MISSPELT-PAYRE",
    ),
    "PAYS-MONTHLY": Case(
        "missed_distribution",
        [paid(*(f"{day},income,1" for day in MONTHS[1:-1]))],
        [paid(f"{END},income,1")],
        prices=WAVY,
        right=december(100 * (101 / 103 - 1)),
    ),
    "MERGED": Case(
        "merger",
        [
            rows("share_classes", "share_class,currency,pricing,standards", "@-OLD,CHF,monthly,bvi"),
            rows("nav", "share_class,date,nav", *(f"@-OLD,{day},{2 * MONTHLY[day]}" for day in MONTHS[:7])),
            own(
                "fund_events",
                "date,type,absorbed_class,exchange_ratio,track_record,policy_unchanged",
                "2024-06-30,merger,@-OLD,2,absorbed,true",
            ),
        ],
        [own("fund_events", "date,type,absorbed_class,absorbed_was_larger", "2024-06-30,merger,@-OLD,true")],
    ),
    "EXCHANGED": Case(
        "exchange_ratio",
        [
            rows("share_classes", "share_class,currency,pricing,standards", "@-OLD,CHF,monthly,bvi"),
            rows("nav", "share_class,date,nav", *(f"@-OLD,{day},{2 * MONTHLY[day]}" for day in MONTHS[:7])),
            own(
                "fund_events",
                "date,type,absorbed_class,exchange_ratio,track_record,policy_unchanged,absorbed_was_larger",
                "2024-06-30,merger,@-OLD,2.2,absorbed,true,true",
            ),
        ],
        [own("fund_events", "date,type,absorbed_class,exchange_ratio", "2024-06-30,merger,@-OLD,2")],
        right=("bvi", "fund", "return", "1Y", 1.2),
    ),
}

CLASSES = {
    "ENDS-BADLY": Case(
        "termination_date is not readable",
        [terms(currency="CHF", termination_date="2030-13-31")],
        [terms(currency="CHF", termination_date="2030-12-31")],
    ),
    "UNDATABLE": Case(
        "undatable_change",
        [terms(valid_from="2024-06-01", currency="CHF", pricing="weekly")],
        [terms(valid_from="2024-06-01", currency="CHF", pricing="monthly")],
    ),
    "MISNAMED-CHANGE": Case(
        "misnamed_change",
        [rows("share_classes", "share_class,valid_from,currency,front_load_pct", "MISNAMED-CHAGNE,2024-06-01,CHF,2")],
        [
            rows("share_classes", "share_class,valid_from,deleted", "MISNAMED-CHAGNE,2024-06-01,true"),
            terms(valid_from="2024-06-01", currency="CHF", front_load_pct=2),
        ],
    ),
    "UNKNOWN-STANDARD": Case("unknown_standard", [], [terms(standards="bvi")], {"standards": "sfma"}),
    "NO-PERIOD": Case("no_holding_period", [], [terms(holding_period_years=1)], {"standards": "bvi priips"}),
}

BENCHMARKS = {
    "REFUSED-LEG": Case(
        "weight is not readable",
        [*BLEND, legs("2023-01-01,@-INDEX,0.6", "2023-01-01,@-FLAT,O.4", more=",weight")],
        [legs("2023-01-01,@-FLAT,0.4", more=",weight")],
        right=BLENDED,
    ),
    "LEG-TOO-MANY": Case(
        "weights",
        [*BLEND, legs("2023-01-01,@-INDEX,1", "2023-01-01,@-FLAT,0.4", more=",weight")],
        [withdrawn("benchmarks", "valid_from,index", "2023-01-01,@-FLAT")],
        right=december(DECEMBER, "benchmark"),
    ),
    "NO-LEVELS": Case("unknown_index", [legs("2023-01-01,@-INDEX")], [INDEX], right=december(DECEMBER, "benchmark")),
    "LATE-INDEX": Case(
        "not_arrived",
        [legs("2023-01-01,@-INDEX"), levels(dict(list(MONTHLY.items())[:-1]))],
        [levels({END: 101.2})],
        BENCHMARKED,
        right=december(DECEMBER, "benchmark"),
    ),
    "REAL-LEVEL": Case(
        "step",
        [legs("2023-01-01,@-INDEX"), levels(MONTHLY | {END: 50.55})],
        [rows("index_levels/confirmed", "index,date,confirmed", f"@-INDEX,{END},true")],
        BENCHMARKED,
        right=december(-50, "benchmark"),
        series="@-INDEX",
    ),
    "NO-RATES": Case(
        "no_money_market",
        [legs("2023-01-01,cash:DKK")],
        [rows("rates", "currency,date,rate_pct", *(f"DKK,{day},3.6" for day in MONTHS))],
        {"currency": "DKK"},
        right=december(0.31, "benchmark"),
    ),
}

ACCOUNTS = {
    "COSTS-LATE": Case(
        "not_arrived", [ASSETS, costs("operating", MONTHS[1:-1])], [costs("operating", [END])], GROUP,
        right=ratio("ter", 1.2),
    ),
    "COSTS-ALONE": Case(
        "cost_months",
        [ASSETS, own("costs", "date,type,amount", f"{END},operating,12000")],
        [own("costs", "date,type,amount,months", f"{END},operating,12000,12")],
        GROUP,
        right=ratio("ter", 1.2),
    ),
    "COSTS-OVERLAP": Case(
        "cost_months",
        [ASSETS, costs("operating", MONTHS[1:-1]), own("costs", "date,type,amount,months", f"{END},operating,1000,12")],
        [own("costs", "date,type,months", f"{END},operating,1")],
        GROUP,
        right=ratio("ter", 1.2),
    ),
    "COSTS-STOP": Case(
        "stopped_costs",
        [ASSETS, OPERATING, costs("transaction", MONTHS[1:-1], 100)],
        [costs("transaction", [END], 0)],
        GROUP,
        right=ratio("ttc", 0.11),
    ),
    "FEE-STOPS": Case(
        "stopped_costs",
        [ASSETS, OPERATING, costs("performance_fee", MONTHS[1:-1], 100)],
        [costs("performance_fee", [END], 100)],
        GROUP | {"high_water_mark": "true", "hurdle": "false"},
        right=ratio("performance_fee", 0.12),
    ),
    "COSTS-IN-DOLLARS": Case(
        "foreign_currency",
        [ASSETS, OPERATING, own("costs", "date,type,amount,currency", f"{END},operating,900,USD")],
        [own("costs", "date,type,amount,currency", f"{END},operating,1000,CHF")],
        GROUP,
        right=ratio("ter", 1.2),
    ),
    "COSTS-OF-NOTHING": Case("no_net_assets", [OPERATING], [ASSETS], GROUP, right=ratio("ter", 1.2)),
    "OPEN-WITH-FLOWS": Case(
        "unused_rows", [ASSETS, own("cash_flows", "date,amount", f"{END},0")], [terms(closed="true")], GROUP
    ),
    "REFUSED-BOND": Case(
        "market_value is not readable", [bonds(SHORT, LONG.replace("500000", "5OOOOO"))], [bonds(LONG)], GROUP,
        right=DURATION,
    ),
    "BOND-TERMS": Case(
        "bond_terms",
        [bonds(SHORT, LONG.replace(",0,0", ",,0"), feed="holdings/@")],
        [bonds(SHORT, LONG, feed="holdings/@")],
        GROUP,
        right=DURATION,
    ),
    "PART-OF-A-PORTFOLIO": Case(
        "weights",
        [own("holdings/@", "date,position,weight", f"{END},OLD,0.3")],
        [bonds(SHORT, LONG, feed="holdings/@")],
        GROUP,
        right=DURATION,
    ),
    "PORTFOLIO-LATE": Case(
        "missed_report",
        [bonds(*(line.replace(END, day, 1) for day in MONTHS[-7:-1] for line in (SHORT, LONG)))],
        [bonds(SHORT, LONG)],
        GROUP,
        right=DURATION,
    ),
}  # fmt: skip

RULES = {
    "UNEXPLAINED": Case("no_benchmark_reason", [], [terms(no_benchmark_reason="None fits")], BENCHMARKED),
    "PROMISING": Case(
        "promise", [], [terms(no_benchmark_reason="None fits")], SFAMA | {"no_benchmark_reason": "A guaranteed return"}
    ),
    "OLDER": Case("long_period", [], [terms(launch_date=MONTHS[0])], SFAMA | {"launch_date": "2010-01-01"}),
    "YEAR-LACKING": Case(
        "last_year",
        [],
        [nav(dict(list(MONTHLY.items())[:6]))],
        SFAMA,
        dict(list(MONTHLY.items())[6:]),
        ("sfama", "fund", "return", "2024", 1.2),
    ),
    "PRIVATE": Case(
        "composition",
        [*BLEND, legs("2023-01-01,@-INDEX,0.6,true", "2023-01-01,@-FLAT,0.4,", more=",weight,private")],
        [legs("2023-01-01,@-INDEX,In the prospectus", more=",composition_note")],
        BENCHMARKED,
        right=BLENDED,
    ),
    "CHANGED": Case(
        "change_reason",
        [*BLEND, legs("2023-01-01,@-FLAT,1", "2024-07-01,@-INDEX,0.6", "2024-07-01,@-FLAT,0.4", more=",weight")],
        [legs("2024-07-01,@-INDEX,More equities", more=",change_reason")],
        GROUP,
        right=BLENDED,
    ),
    "OTHER-INDEX": Case(
        "other_index",
        [*BLEND, legs("2023-01-01,@-INDEX,true", "2024-07-01,@-FLAT,false", more=",in_prospectus")],
        [withdrawn("benchmarks", "valid_from,index", "2024-07-01,@-FLAT")],
        BENCHMARKED,
        right=december(DECEMBER, "benchmark"),
    ),
    "OTHER-LEG": Case(
        "other_index",
        [*BLEND, legs("2023-01-01,@-INDEX,0.6,true", "2023-01-01,@-FLAT,0.4,false", more=",weight,in_prospectus")],
        [
            withdrawn("benchmarks", "valid_from,index", "2023-01-01,@-FLAT"),
            legs("2023-01-01,@-INDEX,1", more=",weight"),
        ],
        BENCHMARKED,
        right=december(DECEMBER, "benchmark"),
    ),
    "FEE-TERMS": Case(
        "fee_terms",
        [ASSETS, OPERATING, costs("performance_fee", [END])],
        [terms(high_water_mark="true", hurdle="false")],
        GROUP,
        right=ratio("performance_fee", 0.1),
    ),
    **{
        f"PEER-{number}": Case("category_source", [], [terms(category_source="Own")], SFAMA | {"category": "Bonds"})
        for number in range(5)
    },
}

CASES = PRICES | EVENTS | CLASSES | BENCHMARKS | ACCOUNTS | RULES


def _faults():
    for name, case in CASES.items():
        master = terms(**{"currency": "CHF", "pricing": "monthly", "standards": "bvi"} | case.master)
        yield from ((name, each) for each in (master, nav(case.prices), *case.fault))


def _files(deliveries, sent):
    """Gather the rows of all classes by feed and file. `sent` has the cells of each key so far."""
    files = {}
    for name, (path, columns, lines) in deliveries:
        feed, _, file = path.replace("@", name).partition("/")
        for line in lines:
            row = dict(zip(columns.split(","), line.replace("@", name).split(","), strict=True))
            key = line if file else (feed, *map(row.get, FEEDS[feed].key))
            sent[name, key] = sent.get((name, key), {}) | row
            files.setdefault((feed, file and f"{file}.csv"), {})[name, key] = sent[name, key]
    return files


def _send(company, files):
    for (feed, file), rows in files.items():
        company.send(feed, list(rows.values()), file)


def deliver_faults(company):
    _send(company, _files(_faults(), {}))


def follow_remedies(company):
    _files(_faults(), sent := {})
    _send(company, _files(((name, each) for name, case in CASES.items() for each in case.remedy), sent))


def right_figure(case):
    first = "2024-11-29" if "2024-11-29" in case.prices else BEFORE
    return case.right or december(gain(case.prices, first))

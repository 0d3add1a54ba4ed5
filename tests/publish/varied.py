"""Classes that go through three releases together. Each meets one kind of change, so one notice tells of them all."""

from tests.company import month_ends
from tests.publish.releases import AS_OF, NO_BENCHMARK, PRICES, send_classes, wavy

SFAMA = NO_BENCHMARK | {"standards": "sfama"}
CALM = {day: round(100 * 1.002**n, 2) for n, day in enumerate(month_ends("2022-12", 19))}
EXPORTED = {"nav": wavy("2022-12"), "standards": "bvi oekb", "fund": "F"}
# Those that the recipient of FundsXML follows.
EXPORTED_CLASSES = {
    "A-YOUNG": EXPORTED | {"nav": wavy("2023-03"), "currency": "USD"},
    "B-OLD": EXPORTED | {"other_currencies": "EUR"},
    "CLOSED": EXPORTED | {"standards": "oak", "closed": True, "fund": "G", "fund_currency": "EUR"},
    "GONE": EXPORTED | {"fund": "H"},
}


def send_originals(company):
    classes = dict.fromkeys(("MISTYPED", "GROWN", "PAYING", "DOUBTED", "MERGED", "REDENOMINATED"), SFAMA)
    classes["UNTOUCHED"] = SFAMA | {"standards": "sfama oak"}
    classes["OWN"] = {"standards": "house"}
    classes["UNPUBLISHED"] = {"standards": "house board"}
    classes["CONFIRMED"] = {"standards": "bvi", "pricing": "monthly", "nav": CALM}
    send_classes(company, {name: {"nav": PRICES} | master for name, master in classes.items()} | EXPORTED_CLASSES)
    company.send("fx", [{"base": "EUR", "quote": "CHF", "date": day, "rate": 0.98} for day in wavy()])
    company.levels("WORLD", wavy(phase=0.5), "CHF")
    company.send("benchmarks", "share_class,valid_from,index\nB-OLD,2022-12-31,WORLD")
    costs = {"share_class": "CLOSED", "type": "operating", "amount": 25_000}
    company.send("costs", [costs | {"date": day} for day in month_ends("2023-01", 18)])
    company.send("cash_flows", "share_class,date,amount\nCLOSED,2023-06-30,1000")
    company.configure(
        "[publish]\nlanguages = ['en', 'de-AT']\n"
        "[standards.house]\nlike = 'sfama'\nperiods = ['3M']\nmetrics = ['return']\n"
        "[standards.board]\nlike = 'bvi'\nperiods = ['1Y']\nmetrics = ['return']"
    )
    return company


def send_corrections(company):
    """A typing mistake is computed and mended before any reader sees it."""
    company.send("nav", "share_class,date,nav\nMISTYPED,2023-12-31,1120", "mistake.csv")
    company.run("performance").send(
        "nav",
        f"""share_class,date,nav,net_assets,deleted
        MISTYPED,2023-12-31,112,,
        MISTYPED,2024-02-15,111.5,,
        GROWN,{AS_OF},{PRICES[AS_OF]},26000000,
        DOUBTED,{AS_OF},1234.5,,
        CONFIRMED,{AS_OF},80,,
        OWN,2024-03-31,105,,
        UNPUBLISHED,{AS_OF},{PRICES[AS_OF] + 1},,
        B-OLD,{AS_OF},{wavy("2022-12")[AS_OF] + 1},,
        GONE,{AS_OF},,,true""",
        "prices.csv",
    )
    company.send("costs", "share_class,date,type,amount,months\nMISTYPED,2023-12-31,operating,300000,12")
    company.send("holdings", f"share_class,date,position,market_value\nMISTYPED,{AS_OF},P-1001,780891")
    company.send("corporate_actions", "share_class,ex_date,type,amount\nPAYING,2024-03-31,income,1.5")
    company.send("share_classes", "share_class,currency,fund,standards\nA-YOUNG,USD,F,bvi")
    return company


def send_a_merger_and_the_doubted_price(company):
    company.send(
        "share_classes",
        [
            {"share_class": "MERGED", "currency": "CHF", "launch_date": "2022-12-31"} | SFAMA,
            {"share_class": "FORMER", "currency": "CHF", "name": "Former Fund"},
        ],
    )
    former = [{"share_class": "FORMER", "date": day, "nav": nav} for day, nav in wavy("2021-12", phase=1).items()]
    settled = [{"share_class": "DOUBTED", "nav": 111.1}, {"share_class": "CONFIRMED", "nav": 80, "confirmed": True}]
    company.send("nav", [*former, *(row | {"date": AS_OF} for row in settled)], "settled.csv")
    company.send(
        "fund_events",
        """share_class,date,type,absorbed_class,exchange_ratio,track_record,absorbed_was_larger,policy_unchanged,old_currency,rate
        MERGED,2024-05-31,merger,FORMER,1.06058,absorbed,true,true,,
        MERGED,2023-02-01,repositioning,,,,,,,
        FORMER,2023-03-01,repositioning,,,,,,,
        REDENOMINATED,2024-07-01,currency_change,,,,,,EUR,0.95""",
    )
    return company

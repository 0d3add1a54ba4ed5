import datetime

import pytest
from lxml import etree

from tests.company import Company, month_ends
from tests.intake.steps import opened
from tests.publish.releases import (
    AS_OF,
    HOSTILE,
    LONG_NAME,
    NO_BENCHMARK,
    PRICES,
    USERS_FILES,
    Release,
    lean_release,
    run_and_release,
    send_classes,
    wavy,
)
from tests.publish.varied import send_a_merger_and_the_doubted_price, send_corrections, send_originals
from tests.shortcuts import without_derivations, without_pdfs, without_workbook

SFAMA, OAK = {"standards": "sfama"}, {"standards": "oak"}
PLAIN = SFAMA | NO_BENCHMARK


def without(prices, *days):
    return {day: price for day, price in prices.items() if str(day) not in days}


@pytest.fixture(scope="session")
def ruled(tmp_path_factory):
    """A release with a class for each publication rule."""
    company = Company(tmp_path_factory.mktemp("ruled"))
    peer = PLAIN | {"category": "Balanced", "category_source": "Example Fund Data"}
    send_classes(
        company,
        {
            "BARE": {},
            "GOOD": PLAIN | {"launch_date": "2019-12-31", "other_currencies": "EUR"},
            "YOUNG": NO_BENCHMARK | {"nav": wavy("2024-02")},
            "NO-DECEMBER": PLAIN | {"nav": without(wavy(), "2022-12-31")},
            "OLD-GAP": NO_BENCHMARK | {"nav": without(wavy(), "2021-06-30"), "standards": "sfama oekb"},
            "PART-HISTORY": PLAIN | {"nav": wavy("2023-03"), "launch_date": "2015-01-01"},
            "NO-JUNE": PLAIN | {"nav": without(wavy(), "2024-06-30")},
            "EARLY": PLAIN | {"nav": without(wavy(), "2024-06-30") | {"2024-06-26": 130, "2024-07-01": 131}},
            "WILD": PLAIN | {"nav": wavy() | {AS_OF: 1333.33}, "pricing": "monthly"},
            "FLAT": {"nav": dict.fromkeys(wavy(), 100), "standards": "oekb oak"},
            "FALLING": OAK | {"nav": {day: 100 - n for n, day in enumerate(month_ends("2022-12", 19))}},
            "ENDED": {"termination_date": "2023-05-31"},
            "FUTURE": {"nav": {}, "launch_date": "2024-09-01"},
            "QUARTERLY": {"nav": dict.fromkeys(month_ends("2022-02", 28)[::3], 100), "pricing": "quarterly"},
            "ABSORBED": {"name": "Former Fund", "nav": wavy(last=datetime.date(2022, 6, 30))},
            "EVENTFUL": PLAIN | {"nav": wavy("2022-06")},
            "CHANGED": {"standards": "sfama oak"},
            "BLEND": SFAMA,
            "PRIVATE": SFAMA,
            "ONCE-PRIVATE": SFAMA | {"nav": wavy("2022-12"), "pricing": "monthly"},
            "MID-MONTH": SFAMA | {"nav": wavy("2022-12"), "pricing": "monthly"},
            "OTHER-INDEX": SFAMA,
            "NO-LEVELS": {"standards": "sfama bvi"},
            "PROMISE": {
                "standards": "sfama bvi",
                "no_benchmark_reason": "No index fits, as it pays a guaranteed return",
            },
            "DENIAL": SFAMA | {"no_benchmark_reason": "There is no index, nor a guaranteed return"},
            "NEW": PLAIN | {"nav": wavy("2023-09"), "launch_date": "2023-09-30"},
            "FEE": OAK
            | {"name": "Фонд Ωμέγα Łódź", "asset_class": "bonds", "high_water_mark": True, "hurdle": "SARON + 2 %"},
            "FEE-UNSAID": OAK,
            "PENCE": PLAIN | {"currency": "GBp", "nav": {"2024-05-31": 1200, AS_OF: 1250}},
            "GAPS": OAK | {"name": "日本債券 Bonds", "nav": wavy("2022-12"), "other_currencies": "JPY"},
            **{f"PEER-{number}": peer for number in range(4)},
            "PEER-UNSOURCED": peer | {"category_source": ""},
        },
    )
    for number, index in enumerate(("OLD", "NEWER", "MODEL")):
        company.levels(index, wavy("2018-12", phase=number + 0.5), "CHF")
    company.levels("SHORT", wavy(last=datetime.date(2023, 3, 31)), "CHF")
    company.send(
        "benchmarks",
        """share_class,valid_from,index,weight,name,in_prospectus,private,composition_note
        CHANGED,2019-12-31,OLD,,Old Market Index,,,
        CHANGED,2022-07-01,NEWER,,New Market Index,true,,
        BLEND,2019-12-31,OLD,0.6,,,true,See the annual report
        BLEND,2019-12-31,NEWER,0.4,,,,
        PRIVATE,2019-12-31,OLD,,,,true,
        OTHER-INDEX,2019-12-31,OLD,,,true,,
        OTHER-INDEX,2023-01-01,NEWER,,,false,,
        GAPS,2023-03-01,OLD,,,,,
        NO-LEVELS,2019-12-31,SHORT,,,,,""",
    )
    company.send(
        "benchmarks",
        """share_class,valid_from,index,private,change_reason
        MID-MONTH,2022-01-01,OLD,,
        MID-MONTH,2023-11-16,NEWER,,New policy
        ONCE-PRIVATE,2022-01-01,OLD,true,
        ONCE-PRIVATE,2023-11-01,NEWER,false,New policy""",
    )
    company.send(
        "fund_events",
        """share_class,date,type,absorbed_class,exchange_ratio,track_record,absorbed_was_larger,policy_unchanged,index,history_kind
        EVENTFUL,2022-06-30,merger,ABSORBED,1.1155,absorbed,true,true,,
        EVENTFUL,2023-02-01,repositioning,,,,,,,
        NEW,2019-12-31,indicative_history,,,,,,MODEL,simulated""",
    )
    rate_days = [day - datetime.timedelta(2 * (day == AS_OF)) for day in wavy()]
    rate = {"base": "EUR", "quote": "CHF", "rate": 0.98, "source": "Example fixing"}
    company.send("fx", [{"date": day, **rate} for day in rate_days])
    company.send(
        "costs",
        [
            {"share_class": name, "date": day, "type": kind, "amount": amount}
            for name in ("FEE", "FEE-UNSAID")
            for day in list(wavy())[1:]
            for kind, amount in (("operating", 25_000), ("performance_fee", 6_250))
        ],
    )
    company.send("holdings", [{"share_class": "FEE", "date": AS_OF, "position": "Cash", "market_value": 25e6}])
    bond = {"position": "Bond", "market_value": 25e6, "maturity": "2030-06-30", "coupon_pct": 2, "yield_pct": 2}
    company.send("holdings", [{"share_class": "GAPS", "date": "2023-12-31", "coupons_per_year": 1, **bond}])
    supplied = {"share_class": "FEE", "date": AS_OF, "metric": "modified_duration", "value": 4.321}
    company.send("supplied_figures", [supplied])
    company.configure(
        '[publish]\nter_concept = "House concept"\nkey_figures_at = "www.example.org/figures"\n'
        "hide_young_performance = false"
    )
    with without_pdfs(), without_workbook(), opened(company):
        return Release(company.run())


@pytest.fixture(scope="session")
def branded(tmp_path_factory):
    """A company with its own look and every language, with a 20-year class, a young one, and awkward names."""
    company = Company(tmp_path_factory.mktemp("branded"))
    old = {"nav": wavy("2003-12"), "launch_date": "2003-12-31", "isin": "CH0000000015", "front_load_pct": 3}
    send_classes(
        company,
        {
            "OLD": old | {"name": "Example World Equities"},
            "../x": PLAIN | {"name": HOSTILE, "no_benchmark_reason": HOSTILE, "fund": HOSTILE},
            "CON": PLAIN | {"name": LONG_NAME, "nav": wavy("2024-03")},
            HOSTILE: SFAMA,
        },
    )
    company.levels("WORLD", wavy("2003-12", phase=0.4), "CHF")
    company.send("benchmarks", [{"share_class": "OLD", "valid_from": "2003-12-31", "index": "WORLD", "name": HOSTILE}])
    (company.root / "logo.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="120" height="40"><path d="M0 40L30 0L50 25L70 8L120 40z"'
        ' fill="#8a1538"/></svg>'
    )
    company.configure(
        f"[publish]\ncompany = '{HOSTILE}'\nlogo = 'logo.svg'\ncolour = '#8a1538'\n"
        "languages = ['en', 'de-CH', 'de-AT', 'fr-CH', 'it']"
    )
    return company.run()


@pytest.fixture(scope="session")
def styled(branded, tmp_path_factory):
    return lean_release(branded.copy(tmp_path_factory.mktemp("styled")), pdfs=["OLD.*", "*x*.en.pdf"], workbook=True)


@pytest.fixture(scope="session")
def assorted(tmp_path_factory):
    """A release that holds nothing back: a class of each standard, and others with one peculiarity each."""
    company = Company(tmp_path_factory.mktemp("assorted"))
    short = NO_BENCHMARK | {"nav": wavy("2022-12")}
    monthly = short | {"pricing": "monthly"}
    with_costs = {
        "FOUNDATION": monthly | OAK,
        "GERMAN": monthly | {"standards": "bvi oekb"},
        "SWISS": monthly | SFAMA | {"ter_concept": "The association’s guideline"},
        "UNBOOKED": monthly | {"standards": "sfama oekb"},
        "AWAITED": monthly | SFAMA,
        "YEARLY": monthly | OAK,
    }
    send_classes(
        company,
        {
            **{
                name.upper(): NO_BENCHMARK | {"standards": name, "nav": wavy("2020-12")}
                for name in ("sfama", "oekb", "oak", "house")
            },
            "BVI": {"standards": "bvi", "nav": wavy("2020-12")},
            **with_costs,
            "LOADED": monthly | {"standards": "oekb", "currency": "EUR", "front_load_pct": 5},
            "OF-PAYMENT": monthly | {"standards": "oekb", "front_load_pct": 5, "front_load_basis": "payment"},
            "INTERNAL": monthly | {"standards": "house board"},
            "BOARD": monthly | {"standards": "bvi board"},
            "LISTED": PLAIN | {"currency": "EUR", "basis": "market", "nav": {}},
            "CONVERTED": short | SFAMA,
            "REFUSED": short | {"standards": "sfama oak"},
            "QUARTERLY": OAK | {"currency": "EUR", "pricing": "quarterly", "nav": dict(list(PRICES.items())[::-3])},
        },
    )
    listed = [
        {"date": day, "nav": nav, "market_price": nav + 9, "currency": "USD" if day.year < 2024 else "EUR"}
        for day, nav in wavy("2022-12").items()
    ]
    company.send("nav", [{"share_class": "LISTED"} | row for row in listed])
    company.send("fund_events", "share_class,date,type,old_currency,rate\nLISTED,2024-01-01,currency_change,USD,0.9")
    company.levels("SWISS-INDEX", wavy(phase=0.4), "CHF")
    company.levels("WORLD", PRICES, "USD")
    rate = {"base": "USD", "quote": "CHF", "rate": 0.9, "source": "A fixing"}
    company.send("fx", [{"date": day, **rate} for day in PRICES])
    company.send("benchmarks", "share_class,valid_from,index\nBVI,2019-12-31,SWISS-INDEX\nCONVERTED,2023-01-01,WORLD")
    costs = [
        {"share_class": name, "date": day, "type": "operating", "amount": 25_000 if day.year == 2023 else 50_000}
        for name in with_costs
        for day in month_ends("2023-01", 18)
        if name != "YEARLY" and (name, day.month) != ("UNBOOKED", 5) and (name, day) != ("AWAITED", AS_OF)
    ]
    yearly = {"share_class": "YEARLY", "date": "2023-12-31", "type": "operating", "amount": 200_000, "months": 12}
    company.send("costs", [yearly, *(row | {"months": 1} for row in costs)])
    company.send(
        "holdings", "share_class,date,position,market_value\nREFUSED,2024-05-31,Bond,9x0\nREFUSED,2024-05-31,Cash,100"
    )
    company.send("supplied_figures", "share_class,date,metric,value\nLOADED,2024-01-31,sri,2\nLOADED,2024-07-31,sri,5")
    company.configure(
        '[publish]\nter_concept = "The foundations’ concept"\n'
        '[standards.house]\nlike = "oak"\nperiods = ["YTD", "1Y"]\nmetrics = ["return"]\n'
        '[standards.board]\nlike = "oak"\nperiods = ["1Y"]\nmetrics = ["volatility"]'
    )
    return run_and_release(company)


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """The first release of the varied classes."""
    return run_and_release(send_originals(Company(tmp_path_factory.mktemp("original"))))


@pytest.fixture(scope="session")
def corrected(original, tmp_path_factory):
    """The second."""
    company = original.company.copy(tmp_path_factory.mktemp("corrected"))
    with opened(company):
        return run_and_release(send_corrections(company), pdfs=["notice.en.pdf"])


@pytest.fixture(scope="session")
def merged(corrected, tmp_path_factory):
    """The third."""
    company = send_a_merger_and_the_doubted_price(corrected.company.copy(tmp_path_factory.mktemp("merged")))
    return run_and_release(company, pdfs=["notice.en.pdf"], derivations=["MERGED"])


@pytest.fixture(scope="session")
def computed(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("computed"))
    send_classes(company, dict.fromkeys("AB", PLAIN | {"nav": PRICES}))
    return company.run()


@pytest.fixture
def funds(computed, tmp_path):
    return computed.copy(tmp_path / "funds")


@pytest.fixture(scope="session")
def published(computed, tmp_path_factory):
    return lean_release(computed.copy(tmp_path_factory.mktemp("published")))


@pytest.fixture
def first(published, tmp_path):
    """The first release of `computed`, in a workspace that the test may change."""
    return published.copy(tmp_path / "first")


@pytest.fixture(scope="session")
def repriced(published, tmp_path_factory):
    """The workspace of that release, computed with a price of 112 in place of A's 110."""
    company = published.company.copy(tmp_path_factory.mktemp("repriced"))
    company.prices({"2023-12-31": 112})
    return company.run()


@pytest.fixture(scope="session")
def mixed(tmp_path_factory):
    """B has OAK too, and the last price of EARLY is of Friday, 29 December."""
    company = Company(tmp_path_factory.mktemp("mixed"))
    terms = PLAIN | {"nav": PRICES}
    early = {day: price for day, price in PRICES.items() if str(day) < "2023-12"} | {"2023-12-29": 110}
    send_classes(
        company, {"A": terms, "B": terms | {"standards": "sfama oak"}, "C": terms, "EARLY": terms | {"nav": early}}
    )
    return company.run()


@pytest.fixture(scope="session")
def winter(mixed, tmp_path_factory):
    """The release of December, dated four months later. That of January came before it."""
    company = mixed.copy(tmp_path_factory.mktemp("winter"))
    with opened(company):
        lean_release(company, datetime.date(2024, 1, 31), datetime.date(2024, 2, 5))
        return lean_release(company, datetime.date(2023, 12, 31), datetime.date(2024, 5, 1))


@pytest.fixture(scope="session")
def summer(winter, tmp_path_factory):
    """Then that of June, after A's price of December was corrected and a user has added files to public/."""
    company = winter.company.copy(tmp_path_factory.mktemp("summer"))
    for file in USERS_FILES:
        (company.root / "public" / file).write_text("Mine")
    company.prices({"2023-12-31": 112})
    return run_and_release(company)


@pytest.fixture
def lean():
    """For a test that publishes by other means than `lean_release`, and reads no PDF, derivation or workbook."""
    with without_pdfs(), without_derivations(), without_workbook():
        yield


@pytest.fixture(scope="session")
def fundsxml_schema(reference_data):
    return etree.XMLSchema(etree.parse(reference_data / "fundsxml" / "FundsXML4.xsd"))

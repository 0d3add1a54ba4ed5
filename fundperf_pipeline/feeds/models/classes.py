"""Master data: the share classes, what happened to them, their benchmarks and their texts."""

import datetime
from collections.abc import Iterable

import pandas as pd

from fundperf_pipeline.feeds.calendars import is_known
from fundperf_pipeline.feeds.models.fields import (
    FeedModel,
    choice_field,
    currency_field,
    date_field,
    flag_field,
    identifier_field,
    integer_field,
    number_field,
    positive_field,
    text_field,
)
from fundperf_pipeline.feeds.models.rules import equals, has_values, holds, row_rule
from fundperf_pipeline.settings.method import NAME
from fundperf_pipeline.settings.publishing import LANGUAGE
from fundperf_pipeline.standards.definitions import BUILT_IN, Standard

MONTH_AND_DAY = r"^((0[1-9]|1[0-2])-(0[1-9]|[12][0-9])|(0[13-9]|1[0-2])-30|(0[13578]|1[02])-31)$"
_ON_SHEETS = ("objective", "legal", "contact", "commentary")
_IN_THE_EPT = ("performance_link", "target_market", "legal_form", "other_risks")


def _named(standards: Iterable[Standard]) -> str:
    return " ".join(f"`{standard.name}`" for standard in standards)


class ShareClasses(FeedModel):
    """The share classes, or investment groups, that figures are computed for."""

    share_class: str = identifier_field("Your identifier of the class", required=True)
    valid_from: datetime.date = date_field("The first day of a new name, category, load or fee; default: always")
    currency: str = currency_field("The class's own currency", required=True)
    name: str = text_field("The name in publications")
    isin: str = text_field("The ISIN")
    valor: str = text_field("The Swiss security number")
    wkn: str = text_field("The German security number")
    fund: str = identifier_field("The fund that the class belongs to; default: the class itself")
    fund_currency: str = currency_field("The fund's own currency, for FundsXML; default: its oldest class's")
    umbrella: str = identifier_field("The fund's umbrella, for `partition_by`")
    company: str = identifier_field("The fund's company, for `partition_by` and `[publish.companies]`")
    standards: str = text_field(
        f"Space-separated, of {_named(BUILT_IN.values())} and your own;"
        f" default: {_named(each for each in BUILT_IN.values() if each.is_default)}",
        pattern=(rf"^{NAME}( {NAME})*$", f"a list of standards, such as {' '.join(BUILT_IN)}"),
    )
    other_currencies: str = text_field(
        "Space-separated currencies that figures are also converted to",
        pattern=(r"^[A-Z]{3}( [A-Z]{3})*$", "a list of currency codes, such as EUR USD"),
    )
    launch_date: datetime.date = date_field("The day of the launch")
    termination_date: datetime.date = date_field("The class's last day; it has no figures after it")
    financial_year_end: str = text_field(
        "The financial year's last day as MM-DD; default: that of yearly costs, else 12-31",
        pattern=(MONTH_AND_DAY, "a month and day, such as 12-31"),
    )
    pricing: str = choice_field("How often it is priced; default: daily", ("daily", "weekly", "monthly", "quarterly"))
    calendar: str = text_field("A country or exchange code, such as CH, DE-HE or XNYS")
    basis: str = choice_field("The price that SFAMA returns rest on; default: nav", ("nav", "market"))
    reinvest_at_nav: bool = flag_field("Distributions of a listed class can be reinvested at the lower NAV (SFAMA 24)")
    category: str = identifier_field("The peer category")
    category_source: str = text_field("Who defines the category and supplies its data (SFAMA 49)")
    asset_class: str = choice_field(
        "Sets the limit for NAV errors; default: other", ("money_market", "bonds", "mixed", "equities", "other")
    )
    kind: str = choice_field("OAK's kind of group; default: securities", ("securities", "real_estate", "alternative"))
    closed: bool = flag_field("A closed group, which shows an IRR (OAK 3)")
    front_load_pct: float = number_field("The maximum front load in percent", least=0, most=100)
    front_load_basis: str = choice_field("What the front load is a share of; default: nav", ("nav", "payment"))
    exit_load_pct: float = number_field("The maximum exit load in percent", least=0, most=100)
    holding_period_years: float = number_field(
        "The recommended holding period (PRIIPs), such as 5, 0.25 for three months, or 0.02 for a week",
        least=0.002,
        most=50,
    )
    example_amount: int = integer_field(
        "The example investment (PRIIPs), in whole thousands; default: about EUR 10,000", least=1000, most=2 * 10**9
    )
    liquidity_risk: str = choice_field("For the EPT (PRIIPs Annex II part 4)", ("low", "material", "illiquid"))
    comprehension_alert: bool = flag_field("For the EPT: the key information document warns that it is not simple")
    company_group: str = text_field("For the EPT: the group that the company belongs to, if any")
    credit_risk_class: int = integer_field("The credit risk measure (PRIIPs Annex II); default: 1", least=1, most=6)
    management_fee_pct: float = number_field("The management fee in percent a year", least=0, most=100)
    swing_pricing: bool = flag_field("The published NAV may be swung; publications say so")
    ter_concept: str = text_field("The recognised concept that its TER follows; for OAK, the default is in [publish]")
    high_water_mark: bool = flag_field("The performance fee has a high-water mark (OAK 2)")
    hurdle: str = text_field("The performance fee's hurdle in words, or `true` or `false` (OAK 2)")
    benchmark_lag_days: int = integer_field("Business days by which the NAV lags the markets", least=0, most=30)
    no_benchmark_reason: str = text_field("Why the class shows no benchmark (SFAMA 44)")

    @row_rule(
        "The calendar {value} is not known. Give a country or exchange code, such as CH, DE-HE or XNYS.",
        shows="calendar",
    )
    def known_calendar(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        codes = rows["calendar"].dropna().unique() if "calendar" in rows else []
        return ~equals(rows, "calendar", *(code for code in codes if not is_known(code)))

    @row_rule("A front load of {value} % of the payment leaves nothing to invest. Correct it.", shows="front_load_pct")
    def load_leaves_something(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~(equals(rows, "front_load_basis", "payment") & equals(rows, "front_load_pct", 100))

    @row_rule("The example_amount {value} is not in whole thousands. Round it.", shows="example_amount")
    def amount_in_thousands(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        given = has_values(rows, "example_amount")
        return holds(rows["example_amount"] % 1000 == 0) if given.any() else ~given

    @row_rule("termination_date {value} lies before launch_date. Correct one of them.", shows="termination_date")
    def ends_after_launch(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        both = has_values(rows, "launch_date", "termination_date")
        return holds(rows["termination_date"] >= rows["launch_date"]) if both.any() else ~both


class FundEvents(FeedModel):
    """Events that bear on a class's track record (SFAMA 55-63)."""

    share_class: str = identifier_field("The class that goes on; in a merger, the absorbing one", required=True)
    date: datetime.date = date_field(
        "A merger's day of exchange, or the first day of a new policy, currency, track record or indicative history",
        required=True,
    )
    type: str = choice_field(
        "What happened", ("merger", "repositioning", "currency_change", "indicative_history", "relaunch"), required=True
    )
    absorbed_class: str = identifier_field("Merger: the class that was absorbed")
    exchange_ratio: float = positive_field("Merger: units of share_class given for one absorbed unit")
    track_record: str = choice_field("Merger: whose history goes on; default: absorbing", ("absorbing", "absorbed"))
    absorbed_was_larger: bool = flag_field("Merger: the absorbed fund was the larger one (SFAMA 60)")
    policy_unchanged: bool = flag_field("Merger: policy and costs stay essentially unchanged (SFAMA 59)")
    old_currency: str = currency_field("Change of currency: the currency before that day")
    rate: float = positive_field("Change of currency: units of the new currency for one of the old")
    index: str = identifier_field("Indicative history: its series in index_levels")
    history_kind: str = choice_field("Indicative history: what it is", ("market", "simulated", "other_portfolio"))
    complies_with: str = text_field("Indicative history of another portfolio: the standard it meets, such as GIPS")
    note: str = text_field("What publications say about the event")

    @row_rule("The merger does not name the class that was absorbed. Give absorbed_class.")
    def merger_names_class(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "type", "merger") | has_values(rows, "absorbed_class")

    @row_rule("The merger does not say whether policy and costs stay the same. Set policy_unchanged.")
    def merger_states_policy(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "type", "merger") | has_values(rows, "policy_unchanged")

    @row_rule("The absorbed class's track record cannot go on without a ratio. Give exchange_ratio.")
    def absorbed_record_has_ratio(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~(equals(rows, "type", "merger") & equals(rows, "track_record", "absorbed")) | has_values(
            rows, "exchange_ratio"
        )

    @row_rule("A change of currency needs old_currency and rate. Give both.")
    def currency_change_has_rate(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "type", "currency_change") | has_values(rows, "old_currency", "rate")

    @row_rule("An indicative history needs index and history_kind. Give both.")
    def history_has_series(cls, rows: pd.DataFrame) -> "pd.Series[bool]":
        return ~equals(rows, "type", "indicative_history") | has_values(rows, "index", "history_kind")


class Benchmarks(FeedModel):
    """Each class's benchmark: one index, or a blend of several with one `valid_from`."""

    share_class: str = identifier_field("The class", required=True)
    valid_from: datetime.date = date_field("The benchmark's first day", required=True)
    index: str = identifier_field(
        "A series in index_levels, or a money market of rates, as in `cash:CHF`", required=True
    )
    weight: float = number_field("A fraction; one date's weights add up to 1; default: 1", least=-10, most=100)
    spread_pct: float = number_field("Percent a year on top of this index, as in SARON + 2 %", least=-50, most=100)
    hedged: bool = flag_field("The index is hedged into the class's currency, anew at each closing price")
    name: str = text_field("The benchmark's exact name in publications; default: made of its indices")
    in_prospectus: bool = flag_field("The prospectus names this benchmark (SFAMA 37)")
    private: bool = flag_field("The index is not recognised or not public (SFAMA 43)")
    composition_note: str = text_field("Where investors find the composition (SFAMA 43)")
    change_reason: str = text_field("Why it replaced the former benchmark (OAK 6)")


class Texts(FeedModel):
    """Your own words on the factsheets, and in the EPT."""

    share_class: str = identifier_field("The class; or a fund or company, for all its classes", required=True)
    language: str = text_field(
        "de, fr, it or en. With a region, as in de-CH, it serves only that one",
        required=True,
        pattern=(f"^{LANGUAGE}$", "de, fr, it or en, alone or with a region as in de-CH"),
    )
    kind: str = choice_field(
        "Its place on the sheet; the last four are for the EPT (PRIIPs)", (*_ON_SHEETS, *_IN_THE_EPT), required=True
    )
    valid_from: datetime.date = date_field(
        "It stands on the sheets from this day's month on, and a commentary in that month alone; default: always, and"
        " for a commentary the next month that is released"
    )
    text: str = text_field("Plain text; each line is a paragraph", required=True)

"""What the standards want said about a class's figures, in one language."""

import datetime
import itertools
from collections.abc import Collection, Iterator
from functools import cache

from fundperf_pipeline.feeds.calendars import business_days
from fundperf_pipeline.publish.documents.wording import Wording
from fundperf_pipeline.standards.definitions import Standard
from fundperf_pipeline.warehouse.connection import Row


def sentence(text: str) -> str:
    return text if text.endswith((".", "!", "?")) else f"{text}."


def starts_at_launch(profile: Row) -> bool:
    """Say whether a launch date vouches for the first price being the inception. A merger may move the start."""
    moves = (event["links"] or event["restarts"] or event["type"] == "relaunch" for event in profile["events"])
    return bool(profile["launch_date"]) and not any(moves)


def benchmark_name(benchmark: Row, words: Wording) -> str:
    legs = benchmark["legs"]
    weights = [f"{words.percent(100 * leg['weight'])} " if len(legs) > 1 else "" for leg in legs]
    parts = [weight + _leg_name(leg, words) for weight, leg in zip(weights, legs, strict=True)]
    return str(benchmark["name"] or ", ".join(parts))


def _index_name(leg: Row, words: Wording) -> str:
    return words("cash", currency=leg["cash"]) if leg["cash"] else str(leg["index"])


def _leg_name(leg: Row, words: Wording) -> str:
    name = words("hedged", name=_index_name(leg, words)) if leg["hedged"] else _index_name(leg, words)
    if spread := leg["spread_pct"]:
        return f"{name} {'+' if spread > 0 else '−'} {words.percent(abs(spread))} p.a."
    return name


def _derived_legs(benchmark: Row, currency: str, words: Wording, told: Collection[str] = ()) -> Iterator[str]:
    """Say how we derived the legs that no provider publishes as they are shown (SFAMA margin nos. 25, 38)."""
    for leg in benchmark["legs"]:
        name = _index_name(leg, words)
        if leg["cash"]:
            yield words("cash_derived", name=name)
        if leg["index_currency"] not in (None, currency) and (leg["hedged"] or leg["index"] not in told):
            way = "hedge_derived" if leg["hedged"] else "index_converted"
            yield words(way, name=name, own=leg["index_currency"], currency=currency)
        if leg["spread_pct"]:
            yield words("spread_derived", name=name, spread=words.percent(leg["spread_pct"]))


def benchmark_note(profile: Row, words: Wording) -> str:
    """Describe the benchmark (SFAMA margin nos. 25, 37 and 43, OAK 6)."""
    current = profile["benchmarks"][-1]
    parts = [words("benchmark_is", name=benchmark_name(current, words).removesuffix("."))]
    converted = [
        rate["index"] for rate in profile.get("index_conversions", ()) if rate["currency"] == profile["currency"]
    ]
    parts += _derived_legs(current, profile["currency"], words, converted)
    if current["composition_note"]:
        parts.append(words("composition", note=sentence(current["composition_note"])))
    if (since := profile["benchmarks"][0]["valid_from"]) > profile["first_date"] + datetime.timedelta(1):
        parts.append(words("benchmark_since", date=words.date(since)))
    if any(len(benchmark["legs"]) > 1 for benchmark in profile["benchmarks"]):
        parts.append(words("rebalanced"))
    legs = [leg for benchmark in profile["benchmarks"] for leg in benchmark["legs"]]
    cash = {leg["index"]: _index_name(leg, words) for leg in legs if leg["cash"]}
    for rate in profile.get("index_conversions", ()):
        name = cash.get(rate["index"], rate["index"])
        terms = {"name": name, "own": rate["index_currency"], "currency": rate["currency"]}
        parts += [words("benchmark_converted", **terms), *_sources(rate["sources"], words)]
    if profile["benchmark_lag_days"]:
        parts.append(words("lag", days=profile["benchmark_lag_days"]))
    return " ".join(parts)


def benchmark_changes(profile: Row, since: datetime.date, words: Wording) -> Iterator[str]:
    """Describe each change that a table starting on that day spans (SFAMA margin nos. 38-42)."""
    for former, benchmark in itertools.pairwise(profile["benchmarks"]):
        if (until := benchmark["valid_from"] - datetime.timedelta(1)) > since:
            dates = {"until": words.date(until), "date": words.date(benchmark["valid_from"])}
            names = {"former": benchmark_name(former, words), "name": benchmark_name(benchmark, words)}
            parts = [words("benchmark_before", **dates, **names)]
            parts += _derived_legs(former, profile["currency"], words)
            if benchmark["change_reason"]:
                parts.append(words("change_reason", reason=sentence(benchmark["change_reason"])))
            if former["composition_note"]:
                parts.append(f"{names['former']}: {sentence(former['composition_note'])}")
            yield " ".join(parts)


def conversion_note(profile: Row, currency: str, days: Collection[datetime.date], words: Wording) -> str:
    """Describe the conversion (SFAMA margin no. 25). `days` are those that the figures start and end on."""
    rates = [rate for rate in profile["conversions"] if rate["currency"] == currency and rate["price_date"] in days]
    sources = _sources({source for rate in rates for source in rate["sources"]}, words)
    older = [
        words("older_rate", rate_date=words.date(rate["rate_date"]), date=words.date(rate["price_date"]))
        for rate in rates
        if rate["rate_date"] != rate["price_date"]
    ]
    note = " ".join([words("converted", own=profile["currency"], currency=currency), *sources])
    return f"{note} {words('older_rates', rates=', '.join(older))}" if older else note


def _sources(names: Collection[str], words: Wording) -> list[str]:
    return [words("rate_sources", sources=", ".join(sorted(names)))] if names else []


def history_notes(profile: Row, days: Collection[datetime.date], words: Wording) -> Iterator[str]:
    """Describe the class's events (SFAMA margin nos. 58-63), swing pricing, and months that closed early."""
    yield from (event_note(event, words) for event in profile["events"] if event["type"] != "indicative_history")
    if profile["swing_pricing"]:
        yield words("swing_pricing")
    early = [
        words.date(day)
        for day in sorted(days)
        if day != profile["first_date"] and day < _last_business_days(profile["calendar"], day.year)[day.month]
    ]
    if early:
        yield words("early_closing", dates=", ".join(early))


def event_note(event: Row, words: Wording) -> str:
    kind = "merger_links" if event["links"] else "merger_restarts" if event["restarts"] else event["type"]
    terms = {"name": event["absorbed"], "old": event.get("old_currency"), "rate": words.number(event.get("rate") or 1)}
    note = words(kind, date=words.date(event["date"]), **terms)
    return f"{note} {sentence(event['note'])}" if event["note"] else note


def basis_note(profile: Row, standard: Standard, in_logs: Collection[str], words: Wording) -> str:
    """Name the returns and the interest rate that the risk figures rest on (OAK 5.2)."""
    risk, kind = standard.risk, "log" if standard.name in in_logs else "simple"
    is_quarterly = risk.takes_quarters and (profile["kind"], profile["pricing"]) == ("alternative", "quarterly")
    basis = words("risk_basis", kind=words(kind), frequency=words("quarterly" if is_quarterly else "monthly"))
    return f"{basis} {words(f'money_market_{risk.money_market}')}" if risk.money_market else basis


@cache
def _last_business_days(calendar: str, year: int) -> dict[int, datetime.date]:
    return {day.month: day for day in business_days(calendar, year, year)}

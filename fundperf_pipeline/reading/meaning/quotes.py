"""Exchange rates whose file has no columns for base and quote."""

import re

from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.headings import folded
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.cells.pairs import lone_currency, pair_of
from fundperf_pipeline.reading.cells.vocabulary import meanings
from fundperf_pipeline.reading.formats.sheets import shown
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.header import Header
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.reading.layout.roles import missing
from fundperf_pipeline.reading.layout.subheadings import counts_units
from fundperf_pipeline.reading.meaning.periods import warn_of_means
from fundperf_pipeline.settings.files import FileRule

_DIRECTION = (
    'In a [[files]] rule set base = "EUR" if one euro costs the rate in each currency, or quote = "CHF" if each '
    "currency costs the rate in francs, with your own currency."
)
_AS_PAIR = 'as "1 EUR = … USD", with its own currencies'
# No other publisher starts its columns with these, in this order.
_ECB_COLUMNS = (["USD", "JPY", "BGN"], ["USD", "JPY", "CZK"])


def plan_pairs(plan: Plan, header: Header, name: str, rule: FileRule) -> None:
    titles = origins.title_lines(header)
    plan.counter = _counter(plan, header, titles, name, rule)
    _keep_month_ends(plan, header)
    for series in plan.series:
        if "base" in series.columns or "quote" in series.columns:
            for side, stated in (("base", rule.base), ("quote", rule.quote)):
                if side not in series.columns:
                    if not (code := stated or rule.values.get(side)):
                        raise missing(side, header, f'Add it, or set {side} = "…" in a [[files]] rule.')
                    plan.fix(side, code, "the rule")
        elif "pair" in series.columns:
            cells = header.values(series.columns["pair"])
            if cells and not any(pair_of(cell, plan.counter) for cell in cells):
                raise _unpaired(cells[0], header, is_single=False)
        elif "rate" not in series.columns:
            raise missing("base", header)
        else:
            texts = header.texts_of(series.columns["rate"])
            own = texts[1:] if meanings(texts[0], "fx") and not lone_currency(texts[0]) else texts
            # The Bundesbank's label, "1 EUR = ... USD", is surer than its key.
            own = sorted(own, key=lambda text: "=" not in text)
            if len(plan.series) == 1:
                stated_pair = [f"1 {rule.base} = {rule.quote}"] if rule.base and rule.quote else []
                own = [*stated_pair, *own, rule.id or "", *titles, origins.stem(name)]
            # A label that names both currencies counts before one that names one.
            found = next((text for counter in (None, plan.counter) for text in own if pair_of(text, counter)), None)
            if found is None:
                raise _unpaired(texts[0], header, is_single=len(plan.series) == 1)
            counted = (text for text in texts if (pair := pair_of(text, ("", "XXX"))) and pair.units > 1)
            pair, whole = pair_of(found, plan.counter), pair_of(next(counted, ""), ("", "XXX"))
            if pair and whole and whole.base == pair.base:
                found = f"{whole.units} {pair.base} = {pair.quote}"
            series.fixed["pair"] = _oriented(found, header, rule)
            for label in header.labels:
                text = label.cell(series.columns["rate"])
                is_headed = any(meaning.role == "units" for meaning in meanings(label.cell(0), "fx"))
                if is_number(text) and (is_headed or counts_units(label)):
                    series.fixed["units"] = text


def _oriented(text: str, header: Header, rule: FileRule) -> str:
    """Decide which way a pair runs. Markets write EUR/USD for dollars per euro; USD/EUR can mean either."""
    pair = pair_of(text)
    if pair is None or not re.search(f"{pair.base} ?/ ?{pair.quote}", text.upper()) or pair.units > 1:
        return text
    if rule.base == pair.quote or rule.quote == pair.base:
        return f"1 {pair.quote} = {pair.base}"
    is_reversed = pair.quote == "EUR" or (pair.base, pair.quote) in (("CHF", "USD"), ("JPY", "USD"), ("USD", "GBP"))
    if is_reversed and pair.base != rule.base and pair.quote != rule.quote:
        raise header.refusal(
            f'"{shown(text)}" may be {pair.base} for one {pair.quote}, or the reverse. In a [[files]] rule set '
            f'base = "{pair.quote}" for the first, or quote = "{pair.quote}" for the second. Or write it {_AS_PAIR}.'
        )
    return text


def _counter(plan: Plan, header: Header, titles: list[str], name: str, rule: FileRule) -> tuple[str, str] | None:
    if rule.base or rule.quote:
        return ("base", rule.base) if rule.base and not rule.quote else ("quote", rule.quote or "")
    if any(re.match(r"cubeid devku", title, re.IGNORECASE) for title in titles) or "devkum" in name:
        plan.notes.append("the SNB's rates, in francs")
        return "quote", "CHF"
    codes = [cell.upper() for cell in header.row.cells]
    if "EUR" not in codes and ("eurofxref" in name.casefold() or (codes[1:4] in _ECB_COLUMNS and len(codes) > 20)):
        plan.notes.append("the ECB's rates, for one euro")
        return "base", "EUR"
    # This decides "100 JPY" and "USD1", which say that they are the base, but not a bare "USD".
    stated = {rule.currency} if rule.currency else origins.stated_currencies(titles)
    return ("", stated.pop()) if len(stated) == 1 else None


def _keep_month_ends(plan: Plan, header: Header) -> None:
    """Read only the SNB's month-end rates (M1), not its monthly means (M0) or forward rates such as USD3M."""
    keys = [folded(cell) for cell in header.row.cells]
    if "d0" in keys and "d1" in keys:
        kind, currency = keys.index("d0"), keys.index("d1")
        plan.keep.setdefault(currency, "[A-Z]{3}10*")
        if kind not in plan.keep and set(header.values(kind)) & {"M0", "M1"}:
            plan.keep[kind], plan.wanted = "M1", plan.wanted or "M1"
            plan.notes.append("only the month-end rates (M1)")
        elif plan.keep.get(kind) == "M0":
            warn_of_means(plan)


def _unpaired(text: str, header: Header, *, is_single: bool) -> FileRefused:
    both = 'In a [[files]] rule set base = "EUR" and quote = "USD" if one euro costs the rate in dollars, or the like.'
    remedy = _DIRECTION if pair_of(text, ("base", "XXX")) else both if is_single else f"Write it {_AS_PAIR}."
    return header.refusal(
        f'The file has no columns base and quote, and "{shown(text)}" does not say between which currencies its '
        f"rates are, or which way round. {remedy}"
    )

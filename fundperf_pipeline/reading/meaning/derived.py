"""Columns that are made from other cells: a pair's currencies, a split's units, a currency sign's currency."""

import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.currencies import MINOR_UNITS
from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.feeds.validation import Fault
from fundperf_pipeline.reading.cells.headings import SIGNS, currency_code, heading
from fundperf_pipeline.reading.cells.number_spellings import is_no_value
from fundperf_pipeline.reading.cells.numbers import NumberColumn, rescaled
from fundperf_pipeline.reading.cells.pairs import pair_of
from fundperf_pipeline.reading.cells.words import GAINS, kind_of, read_flags, read_text
from fundperf_pipeline.reading.formats.sheets import Mask, distinct, shown
from fundperf_pipeline.reading.layout.header import SERIES_VALUE
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.reading.layout.stacking import Stack


@dataclass
class Typed:
    """A stack's typed columns. Rows outside `keep` stand for nothing, such as a distribution of zero."""

    stack: Stack
    columns: dict[str, pa.Array]
    faults: list[Fault]
    keep: Mask

    def text(self, name: str) -> pa.Array:
        return self.columns.get(name, pa.nulls(len(self.keep), pa.string()))

    def numbers(self, name: str) -> np.ndarray:
        """Return a column's numbers, with NaN where there is none."""
        return np.asarray(self.columns.get(name, pa.nulls(len(self.keep), pa.float64())))


def complete(
    typed: Typed, signs: dict[str, pa.Array], plan: Plan, feed: Feed, numbers: Callable[[str], NumberColumn]
) -> None:
    is_wide, cells = bool(plan.series[0].needs), typed.stack.cells
    if "assets_date" in cells and "net_assets" in cells:
        days = (read_text(cells[role]) for role in ("assets_date", "date"))
        typed.columns["net_assets"] = pc.if_else(pc.equal(*days).fill_null(True), typed.columns["net_assets"], None)
    if "currency" in feed.columns:
        _currency_signs(typed, signs)
    if "adjusted_level" in cells:
        _refuse_adjusted_close(typed, plan, numbers("adjusted_level"))
    if "asset_class" in cells:
        _other_asset_classes(typed, plan, feed)
    if feed.name == "fx":
        _pairs(typed, plan, numbers)
    elif feed.name == "holdings":
        typed.columns["portfolio"] = typed.text("portfolio").fill_null("fund")
    elif feed.name == "corporate_actions":
        _gains(typed)
        _splits(typed, numbers, is_wide)
        if "final" in cells:
            is_estimate = pc.equal(read_flags(cells["final"]).values, False).fill_null(False)
            typed.keep &= ~np.asarray(is_estimate)
        if is_wide:
            typed.keep &= typed.numbers("amount") != 0
            _totals(typed, "gains", ["capital_gain"])
            _totals(typed, "all", ["income", "capital_gain"])
    elif feed.name in ("nav", "index_levels") and len(plan.series) > 1:
        _drop_zeros_outside_life(typed, SERIES_VALUE[feed.name])


def _refuse_adjusted_close(typed: Typed, plan: Plan, numbers: NumberColumn) -> None:
    """Refuse a close that differs from the adjusted one by more than rounding: it leaves out income or splits."""
    adjusted = np.asarray(numbers.read(typed.stack.cells["adjusted_level"]).values) * plan.factors.get("level", 1)
    differs = np.abs(typed.numbers("level") - adjusted) > 1e-4 * np.abs(adjusted)
    if differs.any():
        row = differs.argmax()
        columns = plan.series[typed.stack.series[row]].columns
        close, other = (heading(plan.header.cell(columns[role])).text for role in ("level", "adjusted_level"))
        # One heading would pick a single index of several.
        several = len({plan.header.cell(at) for at in plan.positions("level")}) > 1
        raise FileRefused(
            f'"{other}" differs from "{close}", so the index pays income or was split. '
            f"{'Deliver each index in a file of its own. ' * several}In a [[files]] rule set "
            f'columns = {{ level = "{other}" }} for its total return, or columns = {{ level = "{close}" }} for its '
            "price alone.",
            int(typed.stack.lines[row]),
        )


def _other_asset_classes(typed: Typed, plan: Plan, feed: Feed) -> None:
    column, cells = feed.columns["asset_class"], typed.columns["asset_class"]
    unknown = [text for text in pc.unique(cells).drop_null().to_pylist() if not column.admits(text)]
    for text in unknown[:200]:
        entry = f'map = {{ asset_class = {{ {json.dumps(text, ensure_ascii=False)} = "equities" }} }}'
        message = (
            f'asset_class "{shown(text)}" is not one of {", ".join(column.choices)}, and counts as other. '
            f"Correct it, or say what it means in a [[files]] rule, as in {entry}."
        )
        plan.warn("unknown asset class", message, shown(text), int(typed.stack.lines[cells.index(text).as_py()]))
    typed.columns["asset_class"] = pc.if_else(pc.is_in(cells, pa.array(unknown, pa.string())), "other", cells)


def _currency_signs(typed: Typed, signs: dict[str, pa.Array]) -> None:
    if "headed_currency" in typed.stack.cells:
        headed, stated = typed.stack.cells["headed_currency"], typed.text("currency")
        message = (
            "The row's currency is {value}, and the heading of its value names another. In a [[files]] rule set "
            'currency = "…" if the heading is right, or columns = { currency = "…" } if the row is.'
        )
        typed.faults.append(Fault(_differ(stated, headed), "currency of the heading", message, "currency"))
        typed.columns["currency"] = pc.coalesce(stated, headed)
    for name, units in signs.items():
        # A bare $ or ¥ is several currencies' sign, so it says nothing.
        signed = read_text(units, lambda sign: currency_code(sign) if sign in SIGNS or sign.isalpha() else None)
        if signed.null_count < len(signed):
            message = f"{name} {{value}} is in another currency than its row. Correct one of them."
            typed.faults.append(Fault(_differ(typed.text("currency"), signed), f"currency of {name}", message, name))
            typed.columns["currency"] = pc.coalesce(typed.text("currency"), signed)


def _differ(*currencies: pa.Array) -> Mask:
    """Mark the rows whose currencies differ. Two codes of one minor unit, such as GBp and GBX, do not."""
    units = (read_text(one, lambda code: str(MINOR_UNITS.get(code, code))) for one in currencies)
    return np.asarray(pc.not_equal(*units).fill_null(False))


def _pairs(typed: Typed, plan: Plan, numbers: Callable[[str], NumberColumn]) -> None:
    cells = typed.stack.cells
    if "pair" in cells and "base" not in cells:
        texts, at = distinct(read_text(cells["pair"]))
        pairs = [pair_of(text, plan.counter) for text in texts]
        typed.columns["base"] = pa.array([pair and pair.base for pair in pairs], pa.string()).take(at)
        typed.columns["quote"] = pa.array([pair and pair.quote for pair in pairs], pa.string()).take(at)
        message = "{value} is not a pair of currencies. Write it as EUR/USD, for dollars per euro."
        typed.faults.append(Fault(np.asarray(typed.columns["base"].is_null()), "no pair", message, "pair"))
        # A table of all currencies often has its own among them, at 1.
        same = np.asarray(pc.equal(typed.columns["base"], typed.columns["quote"]).fill_null(False))
        typed.keep &= ~(same & (typed.numbers("rate") == 1))
    else:
        texts, at = distinct(typed.columns["base"])
        pairs = [pair_of(text, ("", "XXX")) if any(map(str.isdigit, text)) else None for text in texts]
        bases = [pair.base if pair else text or None for pair, text in zip(pairs, texts, strict=True)]
        typed.columns["base"] = pa.array(bases, pa.string()).take(at)
    units = np.array([pair.units if pair else 1 for pair in pairs], float)[at]
    if "units" in cells:
        parsed = numbers("units").read(cells["units"])
        counted = parsed.values.fill_null(1).to_numpy()
        contradicts = (units > 1) & (counted > 1) & (units != counted)
        odd = parsed.unreadable | ~np.isin(counted, 10.0 ** np.arange(7)) | contradicts
        message = "The rate is for {value} units, which is not 1, 100 or the like. Correct it."
        typed.faults.append(Fault(odd, "units are not readable", message, "units"))
        units = np.where(odd, units, np.maximum(units, counted))
    if "multiplier" in cells:
        # In SDMX it multiplies the value, but Norges Bank counts the base currency's units with it.
        message = "UNIT_MULT is {value}, which publishers use in two ways. Give the rate for one unit, and UNIT_MULT 0."
        scaled = np.asarray(pc.not_equal(read_text(cells["multiplier"]), "0").fill_null(False))
        typed.faults.append(Fault(scaled, "multiplied rate", message, "multiplier"))
    if "partner" in cells:
        message = "The Bundesbank quotes against {value} both ways round. Deliver date, base, quote and rate alone."
        other = np.asarray(pc.not_equal(read_text(cells["partner"]), "EUR").fill_null(False))
        typed.faults.append(Fault(other, "not against the euro", message, "partner"))
    if "rate" in typed.columns and (units != 1).any():
        typed.columns["rate"] = rescaled(typed.columns["rate"], 1 / units)


def _gains(typed: Typed) -> None:
    """Give a short-term and a long-term gain of one day each its event_id, as they are two events of one type."""

    def gain(text: str) -> str | None:
        return kind if (kind := kind_of(text, "corporate_actions")) in GAINS else None

    if "type" in typed.stack.cells and (kinds := read_text(typed.stack.cells["type"], gain)).null_count < len(kinds):
        typed.columns["event_id"] = pc.coalesce(typed.text("event_id"), kinds)


def _splits(typed: Typed, numbers: Callable[[str], NumberColumn], is_wide: bool) -> None:
    cells = typed.stack.cells
    if "split_ratio" in cells:
        message = "The ratio {value} does not say which way round it is meant. Set split_ratio in a [[files]] rule."
        typed.faults.append(Fault(~is_no_value(cells["split_ratio"]), "split ratio", message, "split_ratio"))
    for role, names in (("old_per_new", ("old_units", "new_units")), ("new_per_old", ("new_units", "old_units"))):
        if role not in cells:
            continue
        left, right = cells[role], pa.nulls(len(typed.keep), pa.string())
        if left.type == pa.string():
            ratio, two_sided = left, r"\s*(?::|/| for | zu )\s*"
            left = pc.replace_substring_regex(ratio, f"{two_sided}.*", "")
            right = pc.if_else(pc.equal(left, ratio), None, pc.replace_substring_regex(ratio, f"^.*?{two_sided}", ""))
        sides = [numbers(role).read(left), numbers(role).read(right)]
        message = "The split's ratio {value} is not a number or two, such as 4:1. Correct it."
        typed.faults.append(Fault(sides[0].unreadable | sides[1].unreadable, "split ratio", message, role))
        above, below = sides[0].values.to_numpy(zero_copy_only=False), sides[1].values.fill_null(1).to_numpy()
        with np.errstate(all="ignore"):
            # openfunds cuts a ratio at seven decimals: 0.3333333 is one for three.
            whole = np.round(1 / above)
            is_fraction = (below == 1) & (whole > 1) & (np.abs(above - 1 / whole) < 1.01e-7) & (whole < 1e5)
        below = np.where(is_fraction, whole, np.where(np.isnan(above), np.nan, below))
        above = np.where(is_fraction, 1, above)
        for name, values in zip(names, (above, below), strict=True):
            stated = typed.numbers(name)
            typed.columns[name] = pa.array(np.where(np.isnan(stated) & (above != 0), values, stated), from_pandas=True)
        if is_wide:
            typed.keep &= (above != 0) & (above != below)


def _totals(typed: Typed, of: str, types: list[str]) -> None:
    """Count a total only where its parts are missing, and otherwise check it against them."""
    if "total_of" not in typed.stack.cells:
        return
    is_total = np.asarray(pc.equal(typed.stack.cells["total_of"], of).fill_null(False))
    amounts = typed.numbers("amount")
    is_part = typed.keep & ~is_total & np.asarray(pc.is_in(typed.columns["type"], pa.array(types)))
    if of == "gains":
        is_part &= np.asarray(pc.not_equal(typed.text("event_id"), "return_of_capital").fill_null(True))
    _, row = np.unique(typed.stack.lines, return_inverse=True)
    parts = np.bincount(row, np.where(is_part, amounts, 0))[row]
    differs = is_total & (parts != 0) & (np.abs(parts - amounts) > 0.01 * np.abs(amounts))
    message = "The total {value} is not the sum of the row's parts. Correct it, or add the missing kind."
    typed.faults.append(Fault(differs, "total differs from its parts", message, "amount"))
    typed.keep &= ~is_total | (parts == 0) | differs


def _drop_zeros_outside_life(typed: Typed, name: str) -> None:
    """Drop the zeros that a wide table has before a class began and after it ended. A zero between is a fault."""
    values = typed.numbers(name)
    if not (values == 0).any():
        return
    days, series = np.asarray(typed.columns["date"].cast(pa.int32())).astype(float), typed.stack.series
    first, last = np.full(series.max() + 1, np.inf), np.full(series.max() + 1, -np.inf)
    np.fmin.at(first, series[values > 0], days[values > 0])
    np.fmax.at(last, series[values > 0], days[values > 0])
    typed.keep &= ~((values == 0) & ((days < first[series]) | (days > last[series])))

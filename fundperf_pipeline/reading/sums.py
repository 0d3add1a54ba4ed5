"""The rule `add_up`: one row for each key, with the sum of its lines' amounts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import KEPT, FileRefused, Problem, ValidatedRows
from fundperf_pipeline.reading.formats.limits import Limit
from fundperf_pipeline.reading.formats.sheets import shown
from fundperf_pipeline.reading.repeats import AMOUNTS, row_hashes

SUMS = Limit(500_000, "sums", "Split it by class or by year.")
# Amounts are added as the decimals that were written, so that the order of the lines changes no sum.
_EXACT = pa.decimal256(76, 30)
# The lines of one sum may differ in these.
_FREE = {"line": "min", "issued_at": "max", "payment_date": "min", KEPT: "min"}
# A place is a sheet's number times this, plus the line.
_SHEET = 2**32


def added_up(parts: Iterable[tuple[str, ValidatedRows]], feed: Feed) -> Iterator[ValidatedRows]:
    """Add up the parts of a file, each given with its sheet's name. A sum has the first of its lines."""
    if feed.name not in AMOUNTS:
        raise FileRefused(f"The rule sets add_up, but only {', '.join(AMOUNTS)} can be added. Narrow its pattern.")
    sheets: dict[str, int] = {}
    problems: list[Problem] = []
    sums, keys, places = pa.table({}), [], []
    for sheet, part in parts:
        problems += map(_in_this_file, part.problems)
        places.append(part.rows["line"].to_numpy() + sheets.setdefault(sheet, len(sheets)) * _SHEET)
        keys.append(_key_hashes(part.rows, feed))
        rows = _with_amounts_as(_EXACT, part.rows.drop_columns("line").append_column("line", [places[-1]]), feed)
        sums = _grouped(pa.concat_tables([sums, rows], promote_options="default"), feed)
        SUMS.check(len(sums))
    if not sheets:
        return
    sums = _with_amounts_as(pa.float64(), sums.sort_by("line"), feed)
    sums = sums.drop_columns("line").append_column("line", [sums["line"].to_numpy() % _SHEET])
    totals = sums.to_pylist()
    errors = _incomplete(totals, problems, feed) | _unlike(totals, feed)
    problems += filter(None, errors.values())
    lines = pa.table({"key": np.concatenate(keys), "place": np.concatenate(places)})
    lines = lines.group_by("key").aggregate([("place", "list")])
    for at, own in enumerate(lines["place_list"].take(pc.index_in(_key_hashes(sums, feed), lines["key"]))):
        if len(own) > 1 and at not in errors:
            where, amount = _spelled(own.values.to_numpy(), list(sheets)), {"amount": totals[at].get("amount")}
            problems.append(
                Problem("note", totals[at]["line"], "added_up", f"This is the sum of {where}.", where, amount)
            )
    yield ValidatedRows(sums.filter(~np.isin(np.arange(len(sums)), list(errors))), problems)


def _key_hashes(rows: pa.Table, feed: Feed) -> NDArray[np.uint64]:
    """Hash each row's key, though one sheet may lack a column of it that another has."""
    key = {name: rows[name] if name in rows.column_names else pa.nulls(len(rows), pa.string()) for name in feed.key}
    return row_hashes(pa.table(key), feed.key)


def _with_amounts_as(kind: pa.DataType, rows: pa.Table, feed: Feed) -> pa.Table:
    for name in filter(rows.column_names.__contains__, AMOUNTS[feed.name]):
        rows = rows.drop_columns(name).append_column(name, rows[name].cast(pa.string()).cast(kind, safe=False))
    return rows


def _grouped(rows: pa.Table, feed: Feed) -> pa.Table:
    """Add the rows that are alike but for their amounts. An empty amount is unlike any other."""
    columns = {name: rows[name] for name in rows.column_names}
    if "deleted" in columns:
        columns["deleted"] = rows["deleted"].fill_null(False)
    ways = {name: "sum" for name in AMOUNTS[feed.name] if name in columns}
    lacking = {f"lacks {name}": rows[name].is_null() for name in ways}
    ways |= {name: way for name, way in _FREE.items() if name in columns}
    alike = [name for name in columns | lacking if name not in ways]
    found = pa.table(columns | lacking).group_by(alike).aggregate(list(ways.items()))
    return pa.table({name: found[f"{name}_{ways[name]}" if name in ways else name] for name in columns})


def _incomplete(rows: list[dict[str, Any]], problems: list[Problem], feed: Feed) -> dict[int, Problem | None]:
    """Find the sums that a refused line may belong to. Where the line has their whole key, its error serves."""
    refused: dict[tuple[str, ...], dict[tuple[object, ...], Problem]] = {}
    for problem in problems:
        if problem.severity == "error":
            names = _known_key(problem, feed)
            refused.setdefault(names, {}).setdefault(tuple(map(problem.cells.get, names)), problem)
    found: dict[int, Problem | None] = {}
    for names, by_key in sorted(refused.items(), key=lambda each: len(each[0])):
        for at, row in enumerate(rows):
            if cause := by_key.get(tuple(map(row.get, names))):
                message = f"may lack line {cause.line}, which is refused. Mend the refused lines."
                found[at] = None if names == feed.key else _refusal(row, feed, "incomplete sum", message)
    return found


def _known_key(problem: Problem, feed: Feed) -> tuple[str, ...]:
    """Name the parts of a refused line's key that can be relied on."""
    if problem.cause == "broken row" and feed.day not in problem.cells:
        return ()
    wrong = feed.day if problem.cause in ("not in future", f"{feed.day} is not valid") else None
    return tuple(
        name
        for name in feed.key
        if name != wrong
        and (feed.columns[name].admits(problem.cells[name]) if name in problem.cells else name == "event_id")
    )


def _unlike(rows: list[dict[str, Any]], feed: Feed) -> dict[int, Problem]:
    """Refuse the sums of one key that cannot be joined, such as those in two currencies."""
    first: dict[tuple[object, ...], int] = {}
    found = {}
    for at, row in enumerate(rows):
        if (other := first.setdefault(tuple(map(row.get, feed.key)), at)) != at:
            names = [name for name in feed.columns if name not in _FREE and row.get(name) != rows[other].get(name)]
            differing = " and ".join([name for name in names if name not in AMOUNTS[feed.name]] or names)
            for own, theirs in ((at, other), (other, at)):
                message = f"cannot take line {rows[theirs]['line']}, which differs in {differing}. Make them agree."
                found[own] = _refusal(rows[own], feed, "unlike amounts", message)
    return found


def _refusal(row: dict[str, Any], feed: Feed, cause: str, predicate: str) -> Problem:
    key = {name: row[name] for name in feed.key if row.get(name) is not None}
    named = ", ".join(map(shown, key.values()))
    return Problem("error", row["line"], cause, f"The sum of {named} {predicate}", named, key)


def _in_this_file(problem: Problem) -> Problem:
    """Add to an error that its line must not come alone in another file, where it would replace its whole sum."""
    note = "The line is part of a sum, so do not send it again by itself."
    return replace(problem, message=f"{note} {problem.message}") if problem.severity == "error" else problem


def _spelled(places: NDArray[np.int64], sheets: list[str]) -> str:
    """Write them as in "lines 2–4, 9"."""
    words = []
    for number in np.unique(places // _SHEET).tolist():
        lines = np.unique(places[places // _SHEET == number] % _SHEET)
        ends = np.flatnonzero(np.diff(lines) > 1)
        runs = zip(lines[np.r_[0, ends + 1]].tolist(), lines[np.r_[ends, -1]].tolist(), strict=True)
        listed = ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)
        words.append(f'{listed} of "{shown(sheets[number])}"' if len(sheets) > 1 else listed)
    return f"lines {'; '.join(words)}"

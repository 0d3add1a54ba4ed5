"""A sheet's data rows in long form: one column of cells for each role, with a wide table's series stacked."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import UNREAD, FileRefused
from fundperf_pipeline.reading.cells.number_spellings import is_no_value, is_number
from fundperf_pipeline.reading.cells.words import read_text
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.delimited import wrong_width
from fundperf_pipeline.reading.formats.sheets import STORED, Chunk, InputSheet, distinct
from fundperf_pipeline.reading.layout.estimates import Estimates
from fundperf_pipeline.reading.layout.header import SERIES_VALUE
from fundperf_pipeline.reading.layout.last_line import LastLine
from fundperf_pipeline.reading.layout.plan import Plan, Series
from fundperf_pipeline.reading.layout.roles import some
from fundperf_pipeline.reading.layout.skipped_lines import LineFilter
from fundperf_pipeline.reading.repeats import AMOUNTS
from fundperf_pipeline.settings.files import FileRule

_ROWS = 500_000


@dataclass(frozen=True)
class Stack:
    lines: NDArray[np.int64]
    # Each row's position in the plan's series.
    series: NDArray[np.int64]
    cells: dict[str, pa.Array]
    broken: dict[int, str]


def stacks(sheet: InputSheet, plan: Plan, feed: Feed, rule: FileRule) -> Iterator[Stack]:
    line_filter = LineFilter(sheet, plan, feed, rule)
    last_line = LastLine(plan) if sheet.separator else None
    estimates = Estimates(sheet, plan) if feed.name in (*SERIES_VALUE, "corporate_actions") else None
    # Two accounts may be one type of cost, so the cells that are respelt tell rows apart too.
    telling = plan.unread_positions() + plan.positions("type", *rule.map) if feed.name in AMOUNTS else []
    telling = [] if rule.add_up else telling
    offered: dict[str, None] = {}
    names: dict[str, None] = {}
    found = False
    for raw in sheet.chunks(plan.after, len(plan.header.cells)):
        for column in raw.columns:
            if column.type == pa.string() and column.nbytes > limits.CELL_LENGTH.most:
                limits.CELL_LENGTH.check(pc.max(pc.binary_length(column)).as_py() or 0)
        chunk, sections = line_filter.data_rows(raw)
        if last_line:
            last_line.check(raw, chunk)
        _mark_unequal_copies(raw, plan)
        if sheet.separator == ",":
            _mark_overflow(chunk, plan)
        keep = np.ones(len(chunk.lines), bool)
        for at, pattern in plan.keep.items():
            cells = read_text(chunk.columns[at]).fill_null("")
            keep &= np.asarray(pc.match_substring_regex(cells, f"^(?:{pattern})$", ignore_case=True))
            offered |= dict.fromkeys(pc.unique(cells).to_pylist()[:100] if len(offered) < 100 else ())
        found |= bool(keep.any())
        if estimates:
            keep[keep] = ~estimates.among(chunk.where(keep))
        chunk, sections = chunk.where(keep), None if sections is None else sections.filter(keep)
        if plan.single is not None:
            names |= dict.fromkeys(pc.unique(read_text(chunk.columns[plan.single])).drop_null().to_pylist())
            if len(names) > 1:
                pick = 'A currency has one, so set column = "…" in a [[files]] rule.'
                raise FileRefused(f"The file has several series: {some(list(names))}. {pick}")
        stride = max(_ROWS // len(plan.series), 1)
        for start in range(0, len(chunk.lines), stride):
            rows = slice(start, start + stride)
            part = Chunk(chunk.lines[rows], [column[rows] for column in chunk.columns], chunk.broken)
            yield _mapped(_stacked(part, plan, None if sections is None else sections[rows], telling), rule)
    if plan.wanted and not found:
        raise FileRefused(
            f'The file has no rows of the series "{plan.wanted}". It has {some(list(offered))}. '
            "To take one of them, set column in a [[files]] rule."
        )


def _mark_unequal_copies(chunk: Chunk, plan: Plan) -> None:
    for copy, first in plan.copies.items():
        cells = (read_text(chunk.columns[at]).fill_null("") for at in (copy, first))
        for line in chunk.lines[np.asarray(pc.not_equal(*cells))].tolist():
            chunk.broken[line] = (
                f"Columns {first + 1} and {copy + 1} have one heading, and differ in this row. Correct one of them."
            )


def _mark_overflow(chunk: Chunk, plan: Plan) -> None:
    """Mark the rows whose unquoted decimal comma spills into the column that the header's trailing comma leaves."""
    used = max(plan.read_positions())
    named = max([used, *(at for at, cell in enumerate(plan.header.cells) if cell)]) + 1
    for column in chunk.columns[named : named + 1]:
        filled = np.asarray(column.is_valid())
        for line, cell in zip(chunk.lines[filled].tolist(), column.drop_null().to_pylist(), strict=True):
            if is_number(cell):
                chunk.broken[line] = wrong_width(named + 1, named)


def _stacked(chunk: Chunk, plan: Plan, sections: pa.Array | None, telling: list[int]) -> Stack:
    count = len(chunk.lines)
    roles = dict.fromkeys(role for series in plan.series for role in (*series.columns, *series.fixed))
    cells = {role: _role(role, chunk, plan.series) for role in roles}
    if telling:
        texts = (read_text(chunk.columns[at]).fill_null("") for at in telling)
        cells[UNREAD] = pa.concat_arrays([pc.utf8_lower(pc.binary_join_element_wise(*texts, "\0"))] * len(plan.series))
    if sections is not None and plan.section_role:
        stacked = pa.concat_arrays([sections] * len(plan.series))
        fallback = cells.get(plan.section_role)
        cells[plan.section_role] = stacked if fallback is None else pc.coalesce(stacked, fallback)
    lines, numbers = np.tile(chunk.lines, len(plan.series)), np.repeat(np.arange(len(plan.series)), count)
    needs = {role for series in plan.series for role in series.needs} & cells.keys()
    if not needs:
        return Stack(lines, numbers, cells, chunk.broken)
    # A role that a series lacks is null in its rows, so one test serves them all.
    keep = np.isin(lines, list(chunk.broken))
    for role in needs | ({"deleted"} & cells.keys()):
        keep |= ~is_no_value(cells[role])
    rows = np.flatnonzero(keep)
    rows = rows[np.argsort(lines[rows], kind="stable")]
    return Stack(lines[rows], numbers[rows], {role: column.take(rows) for role, column in cells.items()}, chunk.broken)


def _mapped(stack: Stack, rule: FileRule) -> Stack:
    """Put the rule's words in place of the file's, in any case. A broken row stays, to be refused."""
    cells, keep = dict(stack.cells), np.ones(len(stack.lines), bool)
    for role in rule.map.keys() & cells.keys():
        own, (texts, at) = rule.map[role], distinct(read_text(cells[role]))
        words = {normalize("NFC", text).strip().casefold(): word for text, word in own.items()}
        mapped = pa.array([own.get(text, words.get(text.casefold())) for text in texts], pa.string()).take(at)
        keep &= np.asarray(pc.not_equal(mapped, "").fill_null(True)) | np.isin(stack.lines, list(stack.broken))
        cells[role] = pc.coalesce(mapped, _as_text(cells[role]))
    if keep.all():
        return replace(stack, cells=cells)
    return Stack(stack.lines[keep], stack.series[keep], {r: c.filter(keep) for r, c in cells.items()}, stack.broken)


def _role(role: str, chunk: Chunk, series: list[Series]) -> pa.Array:
    count = len(chunk.lines)
    if not any(role in one.columns for one in series):
        fixed = pa.array([one.fixed.get(role) for one in series], pa.string())
        return fixed.take(np.repeat(np.arange(len(series)), count))
    parts = [
        chunk.columns[one.columns[role]]
        if role in one.columns
        else pa.repeat(pa.scalar(one.fixed.get(role), pa.string()), count)
        for one in series
    ]
    if len({part.type for part in parts}) > 1:
        parts = [_as_text(part) for part in parts]
    return parts[0] if len(parts) == 1 else pa.concat_arrays(parts)


def _as_text(cells: pa.Array) -> pa.Array:
    text = cells.cast(pa.string())
    return pc.binary_join_element_wise(STORED, text, "") if pa.types.is_floating(cells.type) else text

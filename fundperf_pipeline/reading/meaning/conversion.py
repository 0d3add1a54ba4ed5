"""Stacked cells to the feed's typed columns, through validation, to valid rows and problems."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.models.fields import IDENTIFIER_LENGTH
from fundperf_pipeline.feeds.models.rules import MONTH_ONLY
from fundperf_pipeline.feeds.registry import ARROW_TYPES, Column, Feed
from fundperf_pipeline.feeds.rows import KEPT, UNREAD, FileRefused, FormatUnclear, Problem, ValidatedRows
from fundperf_pipeline.feeds.validation import Fault, Validator, withdrawal_columns, withdrawn
from fundperf_pipeline.reading.cells.dates import DateColumn
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import Parsed
from fundperf_pipeline.reading.cells.numbers import NumberColumn, rescaled
from fundperf_pipeline.reading.cells.words import read_flags, read_text, spelling_of
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import InputSheet, shown
from fundperf_pipeline.reading.layout.header import SERIES_VALUE
from fundperf_pipeline.reading.layout.origins import ISIN_SHAPE, has_check_digit
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.reading.layout.roles import ignoring
from fundperf_pipeline.reading.layout.stacking import Stack, stacks
from fundperf_pipeline.reading.meaning import derived, keeping, openfunds
from fundperf_pipeline.reading.meaning.derived import Typed
from fundperf_pipeline.reading.repeats import row_hashes
from fundperf_pipeline.settings.files import FileRule

# A file may lack these columns, but a row that has one is refused or means something else without it.
_ESSENTIAL = ("nav", "amount", "old_units", "new_units", "market_value", "deleted", "currency", "per")
# These are so only where the file lacks the other.
_STANDS_IN_FOR = {"market_price": "nav", "weight": "market_value"}
# No figure reads these.
_ONLY_CHECKS = ("payment_date",)


class Conversion:
    """Reads one sheet. It keeps each column's format from one part to the next."""

    def __init__(self, sheet: InputSheet, plan: Plan, feed: Feed, rule: FileRule, validate: Validator) -> None:
        self._sheet, self._plan, self._feed, self._rule, self._validate = sheet, plan, feed, rule, validate
        self._stacks: Callable[[], Iterator[Stack]] = partial(stacks, sheet, plan, feed, rule)
        self.numbers: dict[str, NumberColumn] = {}
        self.dates: dict[str, DateColumn] = {}
        self._refused = 0
        self._seen_ids: set[str] = set()

    def parts(self) -> Iterator[ValidatedRows]:
        told, is_blank = 0, None
        unread = self._plan.unread_positions()
        left_out = ignoring(self._plan.header, unread, self._rule) if unread else ""
        for stack in self._stacks():
            part = self._validated(stack)
            is_blank = is_blank is not False and not len(stack.lines)
            yield ValidatedRows(part.rows, self._plan.remarks[told:] + part.problems, left_out)
            told = len(self._plan.remarks)
        remarks = self._plan.remarks[told:]
        # A table of distributions may rightly have none.
        if is_blank and self._feed.name in SERIES_VALUE:
            value = SERIES_VALUE[self._feed.name]
            message = f"No row has a value for {value}. If another column holds it, set columns in a [[files]] rule."
            remarks.append(Problem("warning", self._plan.header.line or None, "no values", message))
        if remarks:
            empty = {c.name: pa.array([], ARROW_TYPES[c.kind]) for c in self._feed.columns.values() if c.required}
            yield ValidatedRows(pa.table(empty | {"line": pa.array([], pa.int64())}), remarks)

    def _validated(self, stack: Stack) -> ValidatedRows:
        stack, ignored = openfunds.carry_out(stack, self._plan, self._feed) if self._plan.is_openfunds else (stack, {})
        typed = Typed(stack, {}, [], np.ones(len(stack.lines), bool))
        for why in dict.fromkeys(stack.broken.values()):
            lines = [line for line, cause in stack.broken.items() if cause == why]
            typed.faults.append(Fault(np.isin(stack.lines, lines), "broken row", why))
        signs = {}
        for name, column in self._feed.columns.items():
            if name in stack.cells:
                try:
                    parsed = self._parse(column, stack.cells[name], typed)
                except FormatUnclear as unclear:
                    otherwise = _by_ignore(name, self._plan, self._feed, self._rule, has_values=True)
                    raise FileRefused(f"{unclear}{otherwise}") from None
                typed.columns[name] = parsed.values
                if parsed.units is not None:
                    signs[name] = parsed.units
        if self._plan.renamed:
            role = self._feed.series[0]
            typed.columns[role] = read_text(typed.columns[role], lambda text: self._plan.renamed.get(text, text))
        derived.complete(typed, signs, self._plan, self._feed, self._number_column)
        warnings = list(self._check_isins(typed))
        rows = pa.table(typed.columns | {"line": pa.array(stack.lines)})
        gone = withdrawn(rows)
        counted = withdrawal_columns(self._feed)
        for at, name in enumerate(rows.column_names if gone.any() else ()):
            if name not in (*counted, "line", MONTH_ONLY):
                rows = rows.set_column(at, name, pc.if_else(gone, None, rows[name]))
        always = (None, *counted, "pair")
        faults = [one if one.column in always else replace(one, rows=one.rows & ~gone) for one in typed.faults]
        kept = keeping.kept_cells(rows, self._feed, ignored, merges=self._plan.merges)
        faults += [keeping.excused(fault, self._feed, kept) for fault in self._validate(rows, self._feed)]
        if MONTH_ONLY in typed.columns and MONTH_ONLY not in self._feed.columns:
            rows = rows.drop_columns([MONTH_ONLY])
        valid, problems = typed.keep.copy(), []
        for fault in faults:
            problems += self._problems(fault, np.flatnonzero(fault.rows & valid), rows, stack)
            valid &= ~fault.rows
        problems = sorted(problems + warnings, key=lambda problem: problem.line or 0)
        rows = rows.append_column(KEPT, keeping.kept_column(kept)) if kept else rows
        if UNREAD in stack.cells:
            rows = rows.append_column(UNREAD, pa.array(row_hashes(pa.table({UNREAD: stack.cells[UNREAD]}), [UNREAD])))
        return ValidatedRows(rows if valid.all() else rows.filter(valid), problems)

    def _parse(self, column: Column, cells: pa.Array, typed: Typed) -> Parsed:
        name = column.name

        def whole() -> Iterable[pa.Array]:
            return (stack.cells[name] for stack in self._stacks())

        if column.kind == "text":
            return Parsed(read_text(cells, spelling_of(column, self._feed.name)), typed.keep[:0])
        if column.kind == "boolean":
            parsed, expected = read_flags(cells), "true or false"
        elif column.kind == "timestamp":
            parsed, expected = self._date_column(name).read_times(cells, whole), "a time, such as 2024-12-31 18:00"
        elif column.kind == "date":
            parsed = self._date_column(name).read(cells, whole)
            expected = self.dates[name].expected
            if name == "date" and parsed.month_only is not None:
                typed.columns[MONTH_ONLY] = pa.array(parsed.month_only, mask=~parsed.month_only)
        else:
            parsed = self._in_our_unit(column, self._number_column(name).read(cells, whole))
            expected = "a whole number" if column.kind == "integer" else self.numbers[name].expected
        if parsed.unreadable.any():
            message = f"{name} {{value}} is not {expected}. Correct it."
            typed.faults.append(Fault(parsed.unreadable, f"{name} is not readable", message, name))
        return parsed

    def _in_our_unit(self, column: Column, parsed: Parsed) -> Parsed:
        values, unreadable = parsed.values, parsed.unreadable
        factor: float | np.ndarray = self._plan.factors.get(column.name, 1)
        if parsed.units is not None:
            percent = np.asarray(pc.equal(parsed.units, "%"))
            if column.name == "weight":
                factor = np.where(percent, 0.01, factor)
            elif column.name.endswith("_pct") or column.name == "value":
                factor = np.where(percent, 1, factor)
            else:
                values, unreadable = pc.if_else(percent, None, values), unreadable | percent
        if np.any(factor != 1):
            values = rescaled(values, factor)
        if column.kind == "integer":
            whole = pc.and_(pc.equal(pc.floor(values), values), pc.less(pc.abs(values), 1e15))
            values = pc.if_else(whole, values, None).cast(pa.int64())
            unreadable = unreadable | ~np.asarray(whole.fill_null(True))
        return Parsed(values, unreadable, parsed.units)

    def _number_column(self, name: str) -> NumberColumn:
        if name not in self.numbers:
            column = self._feed.columns.get(name)
            self.numbers[name] = NumberColumn(
                name,
                self._rule.decimal,
                neighbours=partial(self._neighbours, ("text", "date", "timestamp")),
                favours_point=self._sheet.favours_point,
                most=column.most if column else None,
            )
        return self.numbers[name]

    def _date_column(self, name: str) -> DateColumn:
        if name not in self.dates:
            neighbours = partial(self._neighbours, ("text", "number", "integer"))
            ahead = 70 if name == "maturity" else 10
            self.dates[name] = DateColumn(
                name,
                self._rule.date_order,
                neighbours=neighbours,
                years_ahead=ahead,
                epoch=self._sheet.epoch,
                time_zone=self._rule.time_zone or self._sheet.time_zone,
                warn=self._plan.warn,
            )
        return self.dates[name]

    def _neighbours(self, other_kinds: tuple[str, ...]) -> list[str]:
        """List cells of the first rows that may show the file's way with numbers, or with dates."""
        other = set(self._plan.positions(*(c.name for c in self._feed.columns.values() if c.kind in other_kinds)))
        width = len(self._plan.header.cells)
        rows = (row for row in self._sheet.head if row.line > self._plan.after and not any(row.cells[width:]))
        cells = [cell for row in rows for at, cell in enumerate(row.cells[:200]) if at not in other]
        return cells if "date" in other_kinds else [cell for cell in cells if not cell.isdigit()]

    def _check_isins(self, typed: Typed) -> Iterator[Problem]:
        for name in filter(typed.columns.__contains__, ("share_class", "absorbed_class", "isin")):
            column = typed.columns[name]
            codes = pc.unique(column).drop_null()
            if name != "isin":
                codes = codes.filter(pc.match_substring_regex(codes, f"^{ISIN_SHAPE}$"))
            if not (wrong := [code for code in codes.to_pylist() if not has_check_digit(code)]):
                continue
            for code, row in zip(wrong, pc.index_in(pa.array(wrong), column).to_pylist(), strict=True):
                if name == "isin":
                    fault = "is not an ISIN with a valid check digit, and is left out. Correct it."
                elif code in self._seen_ids or sum(map(str.isdigit, code)) < 4:
                    continue
                else:
                    fault = "looks like an ISIN, but its check digit is wrong. Check it for a typing error."
                    self._seen_ids.add(code)
                cells = {key: typed.columns[key][row].as_py() for key in ("share_class",) if key in typed.columns}
                line, text = int(typed.stack.lines[row]), shown(code)
                yield Problem("warning", line, f"{name} check digit", f"{name} {text} {fault}", text, cells)
            if name == "isin":
                typed.columns[name] = pc.if_else(pc.is_in(column, pa.array(wrong)), None, column)

    def _problems(self, fault: Fault, at: np.ndarray, rows: pa.Table, stack: Stack) -> list[Problem]:
        if not len(at):
            return []
        self._refused += len(at)
        too_many = self._refused > limits.REFUSED_ROWS.most
        at = at[:1] if too_many else at
        source = stack.cells.get(fault.column or "")
        if source is None and fault.column in rows.column_names:
            source = rows[fault.column]
        values = [None] * len(at) if source is None else source.take(at).to_pylist()
        problems, template = [], fault.message
        if fault.column in self._feed.columns and not re.search(r"is empty\.|\[\[files", template):
            name, typed = fault.column, rows[fault.column] if fault.column in rows.column_names else None
            has_values = typed is not None and bool((np.asarray(typed.is_valid()) & ~fault.rows).any())
            template += _by_map(name, self._feed, self._rule)
            template += _by_ignore(name, self._plan, self._feed, self._rule, has_values=has_values)
        for row, value in zip(rows.take(at).to_pylist(), values, strict=True):
            line, text = row.pop("line"), shown(value)
            cells = {name: _cut(cell) for name, cell in row.items() if cell is not None}
            if line in stack.broken:
                cells = {name: cell for name, cell in cells.items() if name in self._feed.key}
            if fault.cause == "paid before ex date":
                # The true ex-date is not known, so the refusal withholds the figures of every day.
                text = str(cells.pop("ex_date"))
            message = template.replace("{quoted}", json.dumps(text, ensure_ascii=False))
            message = message.replace("{value}", f'"{text}"' if " " in text or not text[-1:].isdigit() else text)
            problems.append(Problem("error", line, fault.cause, message, text or None, cells))
        if too_many:
            limit = f"The file is past the limit of {limits.REFUSED_ROWS.most:,} {limits.REFUSED_ROWS.what}"
            raise FileRefused(f"{limit}, such as this one. {problems[0].message}", problems[0].line)
        return problems


def _cut(cell: object) -> object:
    """Shorten a long cell, as a refused row's cells are stored, and repeated in its findings."""
    return shown(cell) if isinstance(cell, str) and len(cell) > IDENTIFIER_LENGTH else cell


def _by_map(name: str, feed: Feed, rule: FileRule) -> str:
    """Give a sentence, with a leading space, on the rule that translates a cell of this column, if one does.

    `{quoted}` in it stands for the cell.
    """
    column = feed.columns[name]
    choices = ("CHF",) if column.is_currency else column.choices
    if not (choices or name in rule.map):
        return ""
    entry = f'map = {{ {name} = {{ {{quoted}} = "{next(iter(choices), "…")}" }} }}'
    return f' Or say what it means in a [[files]] rule, as in {entry}, where "" leaves its rows out.'


def _by_ignore(name: str, plan: Plan, feed: Feed, rule: FileRule, *, has_values: bool) -> str:
    """Give a sentence, with a leading space, on the rule that leaves this column out, where that loses nothing.

    The rule holds for every class and later file. So it is offered only for a column that no figure reads, or that may
    be another: we took it by its heading, and none of its cells fits. One that does gives it `has_values`.
    """
    column, positions = feed.columns[name], plan.positions(name)
    if column.required or name in (*_ESSENTIAL, *feed.key, *rule.columns) or not positions:
        return ""
    way = f"{ignoring(plan.header, positions, rule)} in a [[files]] rule"
    if name in _ONLY_CHECKS:
        return f" Or leave the column out with {way}."
    is_guessed = all(heading(plan.header.cell(at)).bare != folded(name) for at in positions)
    is_needed = feed.name == "fund_events" or not plan.has(_STANDS_IN_FOR.get(name, name))
    if has_values or is_needed or not is_guessed:
        return ""
    return f" If the column holds something else than {name}, leave it out with {way}."

"""openfunds' conventions. A file mirrors its sender's fields: an empty one deletes, and one left out changes nothing.

Its white papers "Conventions", "Multiple data sources" and "Language tags" give the rules.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.reading.cells.headings import heading
from fundperf_pipeline.reading.cells.words import read_text
from fundperf_pipeline.reading.formats.sheets import Mask
from fundperf_pipeline.reading.layout.header import Header
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.reading.layout.roles import Roles
from fundperf_pipeline.reading.layout.stacking import Stack

_LANGUAGE = re.compile(r"\d{6} ?(?:\(([a-z]{2,3}(?:-\w+)*)\)|_([a-z]{2})\b)", re.IGNORECASE)
# The role of net assets in one currency, which serve the rows that are priced in it.
_ASSETS_IN = "net_assets in "
# The fields that stand for a whole row beside their date, which is the field of the same series.
_VALUES = {"ofdy000035": "nav", "ofdy005020": "amount", "ofdy005025": "amount", "ofdy005062": "old_per_new"}
_OWN_DAYS = {"ofdy005025": "ofdy005026", "ofdy005062": "ofdy005060"}


def applies_to(header: Header) -> bool:
    return any(heading(cell).is_openfunds for cell in header.row.cells[:200])


def choose_fields(roles: Roles, header: Header) -> None:
    """Choose among a field's languages: the plain one, else the English one, else the first."""

    def language(position: int) -> str:
        found = _LANGUAGE.search(header.text(position))
        return (found[1] or found[2]).lower() if found else ""

    for role, positions in list(roles.items()):
        fields = [heading(header.text(at)) for at in positions]
        if not all(field.is_openfunds and field.key == fields[0].key for field in fields):
            continue
        if any(map(language, positions)):
            roles[role] = [min(positions, key=lambda at: (language(at) != "", not language(at).startswith("en")))]
        elif role == "net_assets" and all(field.currency for field in fields):
            del roles[role]
            roles |= {f"{_ASSETS_IN}{field.currency}": [at] for field, at in zip(fields, positions, strict=True)}


def plan_deletions(plan: Plan, header: Header) -> None:
    """Let a date beside an empty price, dividend or ratio delete what was sent for that date."""
    for number, series in enumerate(plan.series):
        fields = {role: heading(header.text(at)) for role, at in series.columns.items()}
        for role, field in fields.items():
            day = fields.get("ex_date")
            has_day = field.key not in _OWN_DAYS or (day and day.key == _OWN_DAYS[field.key])
            # A conversion may be empty where the value itself is not.
            if _VALUES.get(field.key) == role and has_day and not field.currency:
                plan.deleting[number] = role
                series.needs += ("ex_date",) if series.needs and day else ()
        if not {"currency"} & {*series.columns, *series.fixed}:
            for role in [role for role in series.columns if role.startswith(_ASSETS_IN)]:
                text = header.text(series.columns.pop(role))
                message = f'"{text}" is not read, as the file does not give the currency of the NAV. Add OFST020540.'
                plan.warn("currency of net_assets", message, text)


def carry_out(stack: Stack, plan: Plan, feed: Feed) -> tuple[Stack, dict[str, Mask]]:
    """Return the cells without openfunds' commands, and for each role where it says [IGNORE]."""
    cells, count = dict(stack.cells), len(stack.lines)
    ignored, empty = {}, {}
    for role, column in stack.cells.items():
        words = pc.utf8_upper(read_text(column))
        empty[role], ignored[role] = np.asarray(words.is_null()), _is(words, "[IGNORE]")
        cells[role] = pc.if_else(ignored[role] | _is(words, "[N/A]"), None, column)
    if "hurdle" in cells:
        cells["hurdle"] = pc.if_else(ignored["hurdle"], None, read_text(cells["hurdle"]).fill_null("false"))
    _net_assets(cells, ignored)
    deletes, idle = np.zeros(count, bool), np.zeros(count, bool)
    for number, role in plan.deleting.items():
        own = stack.series == number
        deletes |= own & empty[role] & empty.get("market_price", True)
        # An event is its amount, so without that nothing of it changes.
        idle |= own & np.asarray(cells[role].is_null()) & ~empty[role] & (feed.name != "nav")
    if feed.day in ignored:
        undated = np.asarray(cells[feed.day].is_null())
        idle |= (ignored[feed.day] & feed.columns[feed.day].required) | (deletes & undated)
    if deletes.any():
        stated = cells["deleted"].cast(pa.string()) if "deleted" in cells else pa.nulls(count, pa.string())
        cells["deleted"] = pc.if_else(deletes, "true", stated)
    rows = ~idle | np.isin(stack.lines, list(stack.broken))
    cells = {role: column.filter(rows) for role, column in cells.items()}
    stack = replace(stack, lines=stack.lines[rows], series=stack.series[rows], cells=cells)
    return stack, {role: where[rows] for role, where in ignored.items()}


def _net_assets(cells: dict[str, pa.Array], ignored: dict[str, Mask]) -> None:
    """Take the net assets in each row's currency. Where the file has none in it, it says nothing of them."""
    for role in [role for role in cells if role.startswith(_ASSETS_IN)]:
        own = _is(pc.utf8_upper(read_text(cells["currency"])), role.removeprefix(_ASSETS_IN))
        column = cells.pop(role)
        cells["net_assets"] = pc.if_else(own, column, cells.get("net_assets", pa.nulls(len(own), column.type)))
        ignored["net_assets"] = np.where(own, ignored.pop(role), ignored.get("net_assets", True))


def _is(words: pa.Array, word: str) -> Mask:
    return np.asarray(pc.equal(words, word).fill_null(False))

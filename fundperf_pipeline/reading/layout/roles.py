"""Which column has which role, and what to say of the others."""

import json
import re
from difflib import get_close_matches

from fundperf_pipeline.errors import did_you_mean
from fundperf_pipeline.feeds.registry import FEEDS, Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import is_written_date
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.cells.vocabulary import PER_UNIT, is_derived, is_unused, meanings
from fundperf_pipeline.reading.cells.words import spelling_of
from fundperf_pipeline.reading.formats.sheets import Row, shown
from fundperf_pipeline.reading.layout.header import SERIES_VALUE, Header, numbered_columns, roles_of
from fundperf_pipeline.reading.layout.plan import NoTable, Plan
from fundperf_pipeline.settings.files import FileRule

# Each role's surest columns. More than one is a wide table, or an ambiguity.
Roles = dict[str, list[int]]

_AMOUNTS = {"amount", "total", "income", "capital_gain"}
# Two figures per unit are not this many digits apart.
_DIGITS_APART = 3


def find_roles(header: Header, feed: Feed, rule: FileRule) -> Roles:
    _check_rule(rule, feed)
    numbered = numbered_columns(header.row, rule)
    for role, text in rule.columns.items():
        if role not in numbered and folded(text) not in map(folded, header.row.cells):
            raise NoTable(f'The rule takes {role} from "{text}", but the file has {listed(header)}.', header.row.line)
    ranked: dict[str, dict[int, list[int]]] = {role: {-2: [at]} for role, at in numbered.items()}
    totals = _paid_in_all(header) if feed.name == "corporate_actions" and "amount" not in rule.columns else set()
    passed_over = {*totals, *header.passed_over, *numbered.values()}
    for position, cell in enumerate(header.row.cells):
        for role, rank in () if position in passed_over else roles_of(cell, feed, rule):
            ranked.setdefault(role, {}).setdefault(rank, []).append(position)
    roles = {role: ranks[min(ranks)] for role, ranks in ranked.items()}
    # "Valuta" is the currency in Italian, and the day of payment in German.
    if len(roles.get("currency", ())) == 1 and _holds_dates(header, roles["currency"][0]):
        del roles["currency"]
    if feed.name == "corporate_actions" and "payment_date" not in roles:
        valuta = [at for at, cell in enumerate(header.row.cells) if folded(cell) == "valuta" and at not in passed_over]
        if valuta and valuta not in roles.values() and _holds_dates(header, valuta[0]):
            roles["payment_date"] = valuta
    if feed.day == "ex_date" and "ex_date" not in rule.columns:
        _prefer_ex_date(roles, header)
    if header.unnamed_day is not None and feed.day:
        roles = {role: at for role, at in roles.items() if at != [header.unnamed_day]}
        roles[feed.day] = [header.unnamed_day]
    if feed.name not in ("share_classes", "holdings") and "share_class" not in rule.columns:
        _prefer_isin(roles, header)
    return roles


def _holds_dates(header: Header, position: int) -> bool:
    return any(map(is_written_date, header.values(position)[:1]))


def _check_rule(rule: FileRule, feed: Feed) -> None:
    for key in ("columns", "values", "scale", "map"):
        for name in getattr(rule, key).keys() - feed.columns.keys():
            hint = did_you_mean(name, feed.columns) or f" It has: {', '.join(feed.columns)}."
            raise FileRefused(f"The rule's key {key} names {name}, which is no column of {feed.name}.{hint}")
    for name, words in rule.map.items():
        column = feed.columns[name]
        spell = spelling_of(column, feed.name) or str
        for word in filter(None, words.values()):
            if column.choices and not column.admits(spell(word)):
                choices = ", ".join(column.choices)
                raise FileRefused(f'The rule\'s map gives {name} "{shown(word)}". Give one of {choices}, or "".')


def _prefer_ex_date(roles: Roles, header: Header) -> None:
    """Take dates under "Ex-Dividend" or "Ex-Termin" as the ex-dates. A plain "Date" beside them is another day."""
    marked = [
        at
        for at, cell in enumerate(header.row.cells[:200])
        if re.match(r"(ex|xd)(\b|_)", cell, re.IGNORECASE) and _holds_dates(header, at)
    ]
    if marked and not set(marked) & set(roles.get("ex_date", ())):
        for role in [role for role, at in roles.items() if set(at) <= set(marked)]:
            del roles[role]
        roles["ex_date"] = marked


def _prefer_isin(roles: Roles, header: Header) -> None:
    """Name the classes by ISIN where, as in a fund house's list, the "share class" is a letter that many have."""
    isins = [at for at, cell in enumerate(header.row.cells) if folded(cell) == "isin"]
    if isins and "share_class" in roles:
        pairs = {(row.cell(roles["share_class"][0]), row.cell(isins[0])) for row in header.body if row.cell(isins[0])}
        if len({name for name, _ in pairs}) < len(pairs):
            roles["share_class"] = isins


def one_each(roles: Roles, header: Header) -> dict[str, int]:
    for role, positions in roles.items():
        if len(positions) > 1:
            raise header.refusal(
                f"Several columns could be {role}: {listed(header, positions)}. {choosing(role, positions)}"
            )
    return {role: positions[0] for role, positions in roles.items()}


def choosing(role: str, positions: list[int]) -> str:
    """Word the remedy for columns that their headings do not tell apart."""
    numbers = " or ".join(str(at + 1) for at in positions[:15])
    if not any(role in feed.columns for feed in FEEDS.values()):
        others = [at + 1 for at in positions[1:]]
        return f"Leave out all but one with ignore = {others} in a [[files]] rule, by their numbers: {numbers}."
    return f"Set columns = {{ {role} = {positions[0] + 1} }} in a [[files]] rule, with the column's number: {numbers}."


def ignoring(header: Row, positions: list[int], rule: FileRule) -> str:
    """Write the rule's `ignore` with these columns added. One with no heading of its own goes by its number."""
    others = {folded(cell) for at, cell in enumerate(header.cells) if at not in positions}
    texts = {at + 1: heading(header.cell(at)).text for at in positions[:200]}
    names = [text if folded(text) not in ("", *others) else number for number, text in texts.items()]
    return f"ignore = {json.dumps(list(dict.fromkeys([*rule.ignore, *names])), ensure_ascii=False)}"


def listed(header: Header, positions: list[int] | None = None) -> str:
    named = [at for at, cell in enumerate(header.row.cells) if cell] if positions is None else positions
    return some([header.text(at) for at in named])


def some(names: list[str]) -> str:
    more = f" and {len(names) - 15} more" if len(names) > 15 else ""
    return ", ".join(f'"{shown(name)}"' for name in names[:15]) + more


def missing(role: str, header: Header, remedy: str = "") -> NoTable:
    texts = (header.text(at) for at in range(min(len(header.row.cells), 200)))
    hint = did_you_mean(role, [text for text in texts if {role, folded(text)} != {"date", "rate"}])
    remedy = remedy or f'Add it, or set columns = {{ {role} = "its heading" }} in a [[files]] rule.'
    return NoTable(f"The column {role} is missing. The file has {listed(header)}.{hint} {remedy}", header.row.line)


def resembled(text: str, names: list[str]) -> str | None:
    close = get_close_matches(text.casefold().replace(" ", "_"), names, n=1, cutoff=0.72)
    return close[0] if close else next((name for name in names if len(name) > 5 and name in text.casefold()), None)


def unknown_columns(plan: Plan, header: Header, feed: Feed, rule: FileRule) -> list[int]:
    used = plan.read_positions() | plan.keep.keys() | {*header.passed_over}
    return [
        at
        for at, cell in enumerate(header.row.cells)
        if cell and at not in used and not roles_of(cell, feed, rule) and not is_unused(cell)
    ]


def remark_on_unknown(plan: Plan, header: Header, feed: Feed, rule: FileRule, expected: str) -> None:
    """Warn of unread columns. In a vendor's table of many series, only near misses get a warning."""
    absent = [name for name in feed.columns if not plan.positions(name)]
    others = []
    for at in unknown_columns(plan, header, feed, rule)[:200]:
        text = header.text(at)
        if header.row.cell(at) == expected:
            continue
        # An index's total return is no by-product of its price, and is the series that a benchmark needs.
        if feed.name in SERIES_VALUE and is_derived(text) and (feed.name == "nav" or "return" not in folded(text)):
            continue
        if meant := resembled(text, absent):
            message = f'The column "{shown(text)}" is not one of {feed.name} and is not read. Did you mean {meant}?'
            remedy = f"If so, correct its heading, or else set {ignoring(plan.header, [at], rule)} in a [[files]] rule."
            plan.warn(f"unknown column {shown(text)}", f"{message} {remedy}", shown(text))
        elif not rule.column and not rule.columns:
            others.append(at)
    if others:
        texts = list(map(header.text, others))
        remedy = f"In a [[files]] rule set columns to read one, or {ignoring(plan.header, others, rule)}."
        message = f"Not columns of {feed.name}, and not read: {some(texts)}. {remedy}"
        plan.warn("unknown columns", message, shown(texts[0]))


def _paid_in_all(header: Header) -> set[int]:
    """Find the columns of distributions that dwarf those which are said to be per unit."""
    amounts = _with_roles(header, "corporate_actions", _AMOUNTS)
    per_unit = [at for at in amounts if re.search(PER_UNIT, heading(header.text(at)).key)]
    most = max((_whole_digits(header, at) for at in per_unit), default=0)
    return {at for at in amounts if most and _whole_digits(header, at) >= most + _DIGITS_APART}


def refuse_total_as_nav(header: Header, position: int) -> None:
    """Refuse a NAV that dwarfs another price, where their headings fit both the fund's total and a unit."""
    for at in _with_roles(header, "nav", {"nav", "redemption_price"}):
        digits = 0 if at == position else _whole_digits(header, at)
        if digits and header.labels_of(at) == header.labels_of(position):
            same_currency = heading(header.text(at)).currency in (None, heading(header.text(position)).currency)
            if same_currency and _whole_digits(header, position) >= digits + _DIGITS_APART:
                raise header.refusal(
                    f'"{header.text(position)}" is far larger than "{header.text(at)}", and may be the fund\'s total. '
                    'Set columns = { nav = "…" } in a [[files]] rule, with the heading of the value per unit.'
                )


def _with_roles(header: Header, feed: str, roles: set[str]) -> list[int]:
    cells = enumerate(header.row.cells[:200])
    return [at for at, cell in cells if any(meaning.role in roles for meaning in meanings(cell, feed))]


def _whole_digits(header: Header, position: int) -> int:
    """Count those of the column's largest number. Its format is not yet known, so a last mark is the decimal one."""
    numbers = (re.sub(r"[^\d.,]", "", cell) for cell in header.values(position) if is_number(cell))
    wholes = (re.sub(r"\D", "", re.sub(r"[.,]\d*$", "", number)) for number in numbers if number.strip("0.,"))
    return max((len(whole) or 1 for whole in wholes), default=0)

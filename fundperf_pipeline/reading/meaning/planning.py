"""Decides how a sheet is read, and which sheet of several."""

from dataclasses import replace
from fnmatch import fnmatchcase

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import is_written_date
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.cells.vocabulary import is_unused
from fundperf_pipeline.reading.formats.sheets import NO_TABLE, InputSheet
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.header import OWN_DAY_ROLES, SERIES_VALUE, Header
from fundperf_pipeline.reading.layout.header_search import find_header
from fundperf_pipeline.reading.layout.plan import NoTable, Plan, Series
from fundperf_pipeline.reading.layout.roles import Roles, find_roles, listed, missing, one_each, remark_on_unknown, some
from fundperf_pipeline.reading.meaning import openfunds
from fundperf_pipeline.reading.meaning.across import plan_across
from fundperf_pipeline.reading.meaning.identity import find_currency, find_currency_of_positions, identify, name_rates
from fundperf_pipeline.reading.meaning.kinds import KINDS, plan_kinds, refuse_unsigned_flows
from fundperf_pipeline.reading.meaning.periods import refuse_returns, remark_on_means
from fundperf_pipeline.reading.meaning.quotes import plan_pairs
from fundperf_pipeline.reading.meaning.scales import find_scales
from fundperf_pipeline.reading.meaning.series import plan_series
from fundperf_pipeline.settings.files import FileRule

_BESIDE_AN_AMOUNT = ("currency", "per", "reinvestment_nav", "payment_date")


def plan_sheets(sheets: list[InputSheet], name: str, feed: Feed, rule: FileRule) -> list[tuple[InputSheet, Plan]]:
    names = some([sheet.name for sheet in sheets])
    if rule.sheet and any(sheet.name for sheet in sheets):
        wanted = rule.sheet.casefold()
        sheets = [s for s in sheets if s.name.casefold() == wanted or fnmatchcase(s.name.casefold(), wanted)]
        if not sheets:
            raise FileRefused(f'The rule asks for the sheet "{rule.sheet}", but the file has {names}.')
    if not sheets:
        raise FileRefused(NO_TABLE)
    planned, refusals = [], []
    for sheet in sheets:
        try:
            own_name = sheet.name if rule.sheet and len(sheets) > 1 else name
            siblings = [other for other in sheets if other is not sheet]
            planned.append((sheet, _plan(sheet, own_name, siblings, feed, rule)))
        except FileRefused as refusal:
            if len(sheets) == 1:
                raise
            refusals.append((sheet, refusal))
    # A sheet that holds the feed and cannot be read must not lose to one that merely resembles it.
    serious = [(sheet, refusal) for sheet, refusal in refusals if not isinstance(refusal, NoTable)]
    sure = not rule.sheet and any(plan.sureness >= 2 for _, plan in planned)
    if not planned or (serious and not sure):
        likeliest = min(refusals, key=lambda found: (found[0].name != feed.name, not found[0].head))
        sheet, first = serious[0] if serious else likeliest
        raise FileRefused(f'Sheet "{sheet.name}" (of {names}): {first}', first.line)
    if rule.sheet:
        return planned
    ranks = [(sheet.name.casefold() == feed.name, len(sheet.head) > 1, plan.sureness) for sheet, plan in planned]
    best = [found for found, rank in zip(planned, ranks, strict=True) if rank == max(ranks)]
    if len(best) > 1:
        alike = [sheet.name for sheet, _ in best]
        one = 'sheet = "its name" to read one, or ' if len(set(alike)) == len(alike) else ""
        raise FileRefused(
            f"Several sheets could hold {feed.name}: {some(alike)}. "
            f'In a [[files]] rule set {one}sheet = "*" to read them all.'
        )
    rivals = [sheet for sheet, plan in planned if plan.sureness >= 2] + [sheet for sheet, _ in serious]
    # A long table may go on, without its header, on the next sheet or page.
    rivals += [sheet for sheet, _ in refusals if sheet not in rivals and _goes_on(sheet, best[0][1])]
    others = [sheet.name for sheet in rivals if sheet is not best[0][0] and _has_rows(sheet)]
    if others:
        message = f'Only the sheet "{best[0][0].name}" is read, and not {some(others)}.'
        best[0][1].warn("other sheets", f"{message} To choose, set sheet in a [[files]] rule.")
    return best


def _has_rows(sheet: InputSheet) -> bool:
    return len(sheet.head) > 1 or any(is_written_date(cell) for row in sheet.head for cell in row.cells[:200])


def _goes_on(sheet: InputSheet, plan: Plan) -> bool:
    days = plan.positions("date", "ex_date")[:1]
    return any(
        is_written_date(row.cell(day)) and any(map(is_number, row.cells)) for row in sheet.head[:1] for day in days
    )


def _plan(sheet: InputSheet, name: str, siblings: list[InputSheet], feed: Feed, rule: FileRule) -> Plan:
    """Plan how to read a sheet. A column that stands twice is passed over only where it makes the table unclear."""
    written = find_header(sheet.head, feed, rule)
    header = written.without_ignored(rule)
    try:
        plan = _plan_under(header, sheet, name, siblings, feed, rule)
    except FileRefused:
        if not (copies := header.find_copies()):
            raise
        plan = _plan_under(
            replace(header, passed_over={*header.passed_over, *copies}), sheet, name, siblings, feed, rule
        )
        read = plan.read_positions()
        plan.copies = {copy: first for copy, first in copies.items() if first in read}
    plan.header, plan.ignored = written.row, set(header.passed_over)
    return plan


def _plan_under(
    header: Header, sheet: InputSheet, name: str, siblings: list[InputSheet], feed: Feed, rule: FileRule
) -> Plan:
    plan = Plan(header.row, header.after, remarks=list(sheet.remarks))
    roles = find_roles(header, feed, rule)
    plan.is_openfunds = openfunds.applies_to(header)
    plan.merges = plan.is_openfunds if rule.merge is None else rule.merge
    if plan.is_openfunds:
        openfunds.choose_fields(roles, header)
    # A list of prices or positions can be of one day, which its title gives.
    is_list = feed.name in ("nav", "holdings") and len(roles) > 1
    titled_day = origins.day_in(origins.title_lines(header)) if is_list else None
    is_dated = titled_day or header.days or {*roles, *rule.values} & {feed.day, *OWN_DAY_ROLES}
    if feed.day and not is_dated:
        refusal = missing(feed.day, header)
        # These are the file's prices, though their dates' heading is unknown. No other sheet may stand in for them.
        has_dates = {any(map(is_written_date, row.cells)) for row in header.body[:2]} == {True}
        if has_dates and SERIES_VALUE.get(feed.name) in roles:
            raise FileRefused(str(refusal), refusal.line)
        raise refusal
    if rule.column and feed.name not in SERIES_VALUE:
        _pick(plan, header, roles, rule.column)
    if header.days:
        plan_across(plan, header, roles, feed, rule)
    elif feed.name in SERIES_VALUE:
        plan_series(plan, header, roles, feed, rule)
    elif feed.name in ("corporate_actions", "costs"):
        plan_kinds(plan, header, roles, feed, rule)
    else:
        plan.series.append(Series(one_each(roles, header)))
        plan.sureness = len(roles)
    if feed.name in ("nav", "index_levels"):
        refuse_returns(plan, header, [sheet.name, origins.stem(name)], feed, rule)
    if feed.name in SERIES_VALUE:
        remark_on_means(plan, header, [sheet.name, origins.stem(name)], feed)
    if feed.name == "cash_flows" and "amount" in roles and "amount" not in rule.columns:
        refuse_unsigned_flows(header, roles["amount"][0])
    for role, text in rule.values.items():
        if not plan.has(role):
            plan.fix(role, text, "the rule")
    if titled_day and not plan.has("date"):
        if any(is_written_date(cell) for row in header.body[:5] for cell in row.cells) and feed.name == "nav":
            raise missing("date", header)
        plan.fix("date", titled_day, "the title")
    if feed.name == "fx":
        plan_pairs(plan, header, sheet.name if "eurofxref" in sheet.name else name, rule)
    elif feed.name == "rates":
        name_rates(plan, header, feed)
    elif feed.name != "share_classes":
        identify(plan, header, name, siblings, feed, rule)
    if feed.name == "holdings":
        find_currency_of_positions(plan, header, rule)
    elif "currency" in feed.columns:
        find_currency(plan, header, name, feed, rule)
    if plan.is_openfunds:
        openfunds.plan_deletions(plan, header)
    _find_factors(plan, header, feed, rule)
    _require(plan, header, feed)
    if feed.name == "corporate_actions" and rule.merge is None and plan.positions(*_BESIDE_AN_AMOUNT):
        plan.merges |= _reads_all(plan, header)
        if plan.merges and not plan.positions("amount") and "amount" not in rule.values:
            plan.notes.append("no amounts, so a distribution can only correct a stored one")
    remark_on_unknown(plan, header, feed, rule, sheet.since_column)
    find_scales(plan, header, feed, rule)
    skipped = [row for row in header.titles if is_written_date(row.cell(0)) and any(map(is_number, row.cells[1:]))]
    if len(skipped) > 1:
        plan.warn(
            "rows above the header", f"The rows from line {skipped[0].line} lie above the header and are not read."
        )
    return plan


def _reads_all(plan: Plan, header: Header) -> bool:
    """Say whether all columns are understood. Only then may events keep stored amounts, as one may hold new ones."""
    read = {*plan.read_positions(), *plan.keep, *header.passed_over}
    return all(at in read or is_unused(cell) or not header.values(at) for at, cell in enumerate(header.row.cells))


def _pick(plan: Plan, header: Header, roles: Roles, wanted: str) -> None:
    """Apply `column` outside prices and rates, where it names the one column of amounts to read, or the one class."""
    named = [at for at, cell in enumerate(header.row.cells) if folded(cell) == folded(wanted)]
    if named and "ex_date" in roles:
        own = {role: at for role, at in roles.items() if at == named and role in (*KINDS, "split_ratio")}
        for role in (*KINDS, "amount", "split_ratio"):
            roles.pop(role, None)
        roles |= own or {"total": named}
    elif "share_class" not in roles and (
        labelled := [
            at for at in range(len(header.row.cells)) if folded(wanted) in map(folded, header.texts_of(at)[1:])
        ]
    ):
        plan.picked_label = wanted
        for role, positions in list(roles.items()):
            roles[role] = [at for at in positions if at in labelled or not header.labels_of(at)]
            if not roles[role]:
                del roles[role]
    elif "share_class" in roles:
        plan.keep_only(roles["share_class"][0], wanted)
    else:
        raise NoTable(f'The file has no series "{wanted}". It has {listed(header)}.', header.row.line)


def _find_factors(plan: Plan, header: Header, feed: Feed, rule: FileRule) -> None:
    for role in feed.columns:
        for position in plan.positions(role)[:1]:
            found = heading(header.text(position))
            if role.endswith("_pct") and (found.is_openfunds or rule.percentages == "fraction"):
                plan.factors[role] = 100
            elif role == "weight" and (rule.percentages or ("percent" if found.percent else "")) == "percent":
                plan.factors[role] = 0.01


def _require(plan: Plan, header: Header, feed: Feed) -> None:
    withdraws = bool(plan.positions("deleted"))
    for column in feed.columns.values():
        made = column.name == plan.section_role or (column.name in ("base", "quote") and plan.has("pair"))
        is_needed = column.name in feed.key or not (withdraws or plan.merges)
        if column.required and not plan.has(column.name) and not made and is_needed:
            remedy = 'Add it, or set currency = "…" in a [[files]] rule.'
            refusal = missing(column.name, header, remedy if column.name == "currency" else "")
            raise FileRefused(str(refusal), refusal.line) if column.name == "currency" and feed.day else refusal
    if feed.name == "holdings" and not (withdraws or plan.merges or plan.has("market_value") or plan.has("weight")):
        raise missing("market_value", header)

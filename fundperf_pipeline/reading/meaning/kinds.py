"""Distributions, splits and costs, which come with a column for their type or with a column of each type."""

import re

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.headings import folded, heading
from fundperf_pipeline.reading.cells.words import GAINS, kind_of, type_of
from fundperf_pipeline.reading.layout.header import OWN_DAY_ROLES, Header
from fundperf_pipeline.reading.layout.plan import Plan, Series
from fundperf_pipeline.reading.layout.roles import Roles, choosing, listed, missing, one_each
from fundperf_pipeline.settings.files import FileRule

KINDS = ("income", "capital_gain", *GAINS, "withholding_tax", "total", "operating", "performance_fee", "transaction")
_SIGNS_OF_INCOME = re.compile(r"dividend|distribution|ausschutt|(record|pay|payable|payment)date|zahltag")
_PAID_OUT = re.compile(
    r"(redemption|distribution|withdrawal|outflow|rachat)s?|rucknahme|ausschuttung|auszahlung|riscatto"
)
_ANY_DAY = ("date", "datum", "data", "asof", "timestamp")
_GIVE_TYPE = (
    'Add it, or in a [[files]] rule set columns = { type = "its heading" }, or values = { type = "…" } if all rows '
    "are of one type."
)
_OF_A_PAYMENT = ("final", "payment_date")
_OF_A_SPLIT = ("split_ratio", "old_units", "new_units")


def plan_kinds(plan: Plan, header: Header, roles: Roles, feed: Feed, rule: FileRule) -> None:
    for kind in KINDS:
        if len(roles.get(kind, ())) > 1:
            labels = {tuple(header.labels_of(at)) for at in roles[kind]}
            remedy = 'Set column = "…" in a [[files]] rule, with the label above one of them.'
            remedy = remedy if len(labels) == len(roles[kind]) else f"{choosing(kind, roles[kind])} Or add them up."
            raise header.refusal(f"Several columns could be {kind}: {listed(header, roles[kind])}. {remedy}")
    columns = one_each(roles, header)
    kinds = {kind: columns.pop(kind) for kind in KINDS if kind in columns}
    if "amount" in rule.columns:
        kinds.pop("total", None)
    days = {role: columns.pop(role) for role in OWN_DAY_ROLES if role in columns}
    plan.sureness += len(kinds) + ("amount" in columns)
    if "ex_date" in columns and heading(header.text(columns["ex_date"])).key not in _ANY_DAY:
        plan.sureness += 3
    if "final" in columns:
        plan.notes.append("only final distributions")
    # Beside a distribution, tax is a part of the gross amount and not a further payment.
    if "withholding_tax" in kinds and (len(kinds) > 1 or "amount" in columns) and "tax_date" not in days:
        text = header.text(kinds["withholding_tax"])
        if text != "withholding_tax" and not heading(text).is_openfunds:
            del kinds["withholding_tax"]
            plan.warn("tax column", f'"{text}" is not read, because the gross amount includes it.', text)
    if "split_ratio" in columns:
        position = columns.pop("split_ratio")
        columns[_split_role(header, position, rule)] = position
    split = {role: at for role, at in columns.items() if role in ("old_per_new", "new_per_old", *_OF_A_SPLIT)}
    if "type" in columns or "type" in rule.values:
        if "total" in kinds or (kinds and "amount" not in columns):
            amounts = [kinds["total"]] if "total" in kinds else list(kinds.values())
            columns |= one_each({"amount": amounts}, header)
        unread = [at for at in kinds.values() if at != columns.get("amount") and header.values(at)]
        if unread and not rule.columns:
            message = f"The file has a column for the type, so these are not read: {listed(header, unread)}."
            plan.warn("amounts beside a type", f"{message} If they were paid besides, give each a row of its own.")
        plan.series.append(Series(columns))
        return
    if kinds.keys() <= {"total"} and (kinds or "amount" in columns) and not rule.columns:
        _refuse_unread_types(header, columns, feed)
    if "amount" in columns and not kinds:
        if rule.sections == "type" or any(_names_type(row.cells, feed) for row in [*header.titles[-1:], *header.body]):
            plan.series.append(Series(columns))
            plan.section_role = "type"
            return
        if feed.name == "costs" or not any(_SIGNS_OF_INCOME.search(folded(cell)) for cell in header.row.cells):
            raise missing("type", header, _GIVE_TYPE)
    if "amount" in columns:
        kinds.setdefault("total", columns.pop("amount"))
    shared = {role: at for role, at in columns.items() if role not in split}
    for kind, at in kinds.items():
        if kind == "total" and feed.name == "costs":
            continue
        day = {"ex_date": days["tax_date"]} if kind == "withholding_tax" and "tax_date" in days else {}
        fixed = {"type": type_of(kind)} | ({"event_id": kind} if kind in GAINS and "event_id" not in shared else {})
        if kind == "total" and len(kinds.keys() - {"withholding_tax"}) > 1:
            fixed["total_of"] = "all"
        elif kind == "capital_gain" and kinds.keys() & {"short_term", "long_term"}:
            fixed["total_of"] = "gains"
        own = {role: place for role, place in shared.items() if role not in _OF_A_PAYMENT or not day}
        plan.series.append(Series(own | day | {"amount": at}, fixed, ("amount",)))
    if split:
        day = {"ex_date": days["split_date"]} if "split_date" in days else {}
        own = {
            role: at
            for role, at in shared.items()
            if role not in ("currency", "reinvestment_nav", "per", *_OF_A_PAYMENT)
        }
        plan.series.append(Series(own | day | split, {"type": "split"}, tuple(split)))
    if not plan.series:
        raise missing("amount", header)
    if feed.name == "corporate_actions" and "total" not in kinds and not (rule.column or rule.columns):
        _remark_on_amounts(plan, header, kinds)


def _remark_on_amounts(plan: Plan, header: Header, kinds: dict[str, int]) -> None:
    """Warn where, with no total to check them against, the parts that were read may be too few or too many."""
    for at, cell in enumerate(header.row.cells):
        kind = kind_of(cell, "corporate_actions")
        if kind in kinds and at != kinds[kind] and header.holds_numbers(at):
            message = (
                f'"{header.text(kinds[kind])}" is read as {kind}, and "{header.text(at)}" is not. '
                "If both were paid, add them up in one column."
            )
            plan.warn(f"second column of {kind}", message, header.text(at))
    if {"dividends", "stocksplits"} <= set(map(folded, header.row.cells)):
        plan.warn(
            "Yahoo's dividends",
            "Yahoo divides its dividends by later splits, and can count capital gains in them. "
            "Check them against the fund's own.",
        )


def _refuse_unread_types(header: Header, columns: dict[str, int], feed: Feed) -> None:
    """Refuse a table whose amounts would all count as income, though an unknown column calls one a gain or split."""
    for at, cell in enumerate(header.row.cells[:200]):
        texts = set(header.values(at)) if cell and at not in columns.values() else ()
        if any(
            folded(text).endswith("split") or kind_of(text, feed.name) in ("capital_gain", *GAINS) for text in texts
        ):
            raise missing("type", header, f'Set columns = {{ type = "{header.text(at)}" }} in a [[files]] rule.')


def refuse_unsigned_flows(header: Header, amount: int) -> None:
    """Refuse a positive amount that a word in its row calls a payment out, as it may lack its sign."""
    for row in header.body:
        word = next((cell for cell in row.cells[:200] if len(cell) < 30 and _PAID_OUT.fullmatch(folded(cell))), None)
        if word and re.search("[1-9]", row.cell(amount)) and not re.search(r"[-−–(]", row.cell(amount)):
            raise FileRefused(
                f'The row is a "{word}", but its amount is positive, which is a payment in. Make payments out '
                f'negative, or set columns = {{ amount = "{header.text(amount)}" }} in a [[files]] rule if it is one.',
                row.line,
            )


def _names_type(cells: list[str], feed: Feed) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) == 1 and kind_of(filled[0], feed.name) not in (None, "total")


def _split_role(header: Header, position: int, rule: FileRule) -> str:
    """Decide a split's direction: openfunds (OFDY005062) divides old by new, and Yahoo's "Stock Splits" new by old."""
    found = heading(header.text(position))
    is_openfunds = found.is_openfunds or "splitreferencedate" in map(folded, header.row.cells)
    way = rule.split_ratio or ("old/new" if is_openfunds else "new/old" if found.key == "stocksplits" else None)
    if way is None and header.values(position):
        raise header.refusal(
            f'"{found.text}" does not say which way round a split is meant. Set split_ratio = "new/old" in a [[files]] '
            'rule if 4 or 4:1 means four new units for one old, or "old/new" if that is written 0.25 or 1:4.'
        )
    return {"old/new": "old_per_new", "new/old": "new_per_old"}.get(way or "", "split_ratio")

"""A FundsXML 4 document as one sheet for each feed that it serves. Paths follow the schema, version 4.2."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from fundperf_pipeline.feeds.rows import Document, FileRefused, Problem
from fundperf_pipeline.reading.formats import limits
from fundperf_pipeline.reading.formats.sheets import InputSheet, Row, shown
from fundperf_pipeline.reading.formats.xml_tree import Element, record_sheet

_HEADERS = {
    "nav": ["share_class", "date", "nav", "currency", "net_assets", "deleted"],
    "corporate_actions": [
        "share_class",
        "ex_date",
        "type",
        "event_id",
        "amount",
        "currency",
        "payment_date",
        "deleted",
    ],
    "share_classes": ["share_class", "isin", "name", "fund", "currency", "launch_date", "termination_date"],
}
# A document that has none of these says nothing of them.
_OPTIONAL = ("net_assets", "event_id", "payment_date", "issued_at")
_TRUE = ("true", "1")


@dataclass(frozen=True)
class _Entry:
    """A price or distribution. `action` is C, M or D, and `paid_on` tells the distributions of one key apart."""

    line: int
    cells: dict[str, str]
    action: str = "C"
    paid_on: str = ""

    @property
    def key(self) -> tuple[str | None, ...]:
        return tuple(map(self.cells.get, ("share_class", "date", "ex_date", "event_id")))

    @property
    def value(self) -> str:
        return self.cells.get("nav") or self.cells.get("amount", "")


def fundsxml_sheets(root: Element) -> list[InputSheet]:
    entries: dict[str, list[_Entry | Problem]] = {name: [] for name in _HEADERS}
    withdrawn = root.value("ControlData/DataOperation") == "DELETE"
    for fund in root.below("Fund"):
        for owner in list(fund.below("Subfund")) or [fund]:
            fund_name = owner.value("Names/OfficialName")
            for share_class in owner.below("ShareClass"):
                isin = share_class.value("Identifiers/ISIN")
                others = (other.text.strip() for ids in share_class.all("Identifiers") for other in ids.children)
                name = isin or next(others, "")
                names = [share_class.value("Names/OfficialName"), fund_name]
                facts = [share_class.value(tag) for tag in ("Currency", "InceptionDate", "LiquidationDate")]
                cells = dict(zip(_HEADERS["share_classes"], [name, isin, *names, *facts], strict=True))
                entries["share_classes"].append(_Entry(share_class.line, cells))
                entries["nav"] += _prices(share_class, name, withdrawn)
                entries["corporate_actions"] += _distributions(share_class, name, withdrawn)
    document = _document(root)
    if withdrawn and document.related:
        entries["share_classes"] = []
    elif withdrawn and not entries["share_classes"]:
        raise FileRefused("The document is a DELETE, and does not say of what. Send it with its RelatedDocumentIDs.")
    return [_sheet(feed, list(_outcome(found)), _generated(root), document) for feed, found in entries.items()]


def _sheet(feed: str, found: list[_Entry | Problem], issued_at: str, document: Document | None) -> InputSheet:
    records = [
        (entry.line, entry.cells | {"deleted": "true" if entry.action == "D" else "", "issued_at": issued_at})
        for entry in found
        if isinstance(entry, _Entry)
    ]
    header = [
        name
        for name in (*_HEADERS[feed], "issued_at")
        if name not in _OPTIONAL or any(cells[name] for _, cells in records)
    ]
    rows = [Row(line, [cells[name] for name in header]) for line, cells in records]
    sheet = record_sheet(feed, "FundsXML 4", header, rows)
    sheet.remarks = tuple(remark for remark in found if isinstance(remark, Problem))
    sheet.document = document
    return sheet


def _document(root: Element) -> Document:
    """Read the document's identity and those it replaces. UniqueDocumentID is unique only for its supplier."""
    supplier, operation = root.value("ControlData/DataSupplier/Short"), root.value("ControlData/DataOperation")
    own = root.value("ControlData/UniqueDocumentID")
    related = {each.text.strip() for each in root.all("ControlData/RelatedDocumentIDs/RelatedDocumentID")} - {""}
    limits.NAMES.check(len(supplier) * len(related))
    # A DELETE may carry the identifier of the document that it deletes.
    has_own = own and not (operation == "DELETE" and own in related)
    return Document(
        f"{supplier}/{own}" if has_own else None,
        tuple(f"{supplier}/{each}" for each in sorted(related)) if operation in ("AMEND", "DELETE") else (),
        deletes=operation == "DELETE",
    )


def _generated(root: Element) -> str:
    """Return when the document was made, in UTC. That decides between documents that do not name each other."""
    try:
        moment = datetime.datetime.fromisoformat(root.value("ControlData/DocumentGenerated"))
        return (moment.replace(tzinfo=None) - (moment.utcoffset() or datetime.timedelta())).isoformat()
    except (ValueError, OverflowError):
        return ""


def _outcome(found: list[_Entry | Problem]) -> Iterator[_Entry | Problem]:
    """Yield what is left when the entries of each key are carried out in their order."""
    standing: dict[tuple[str | None, ...], list[_Entry]] = {}
    for entry in found:
        if isinstance(entry, Problem):
            yield entry
            continue
        before = standing.setdefault(entry.key, [])
        # A deletion stands only alone.
        if before and before[0].action == "D":
            before.clear()
        if entry.action in ("D", "M"):
            limits.AMENDED_ENTRIES.check(len(before), entry.line)
        if entry.action == "D":
            # It may be the wrong entry's, and stand after the right one.
            left = [other for other in before if other.paid_on != entry.paid_on or _differ(other.value, entry.value)]
            standing[entry.key] = left or [entry]
        elif entry.action == "M":
            # Two that are both modified are two payments, unless they are paid on one day.
            is_of_the_only = len(before) == 1 and before[0].action == "C"
            left = [] if is_of_the_only else [other for other in before if other.paid_on != entry.paid_on]
            standing[entry.key] = [*left, entry]
        else:
            before.append(entry)
    for entries in standing.values():
        yield from _added_up(entries) if "amount" in entries[0].cells else entries


def _added_up(entries: list[_Entry]) -> Iterator[_Entry | Problem]:
    """Add up entries that differ only in amount or day of payment. An entry that stands twice counts once."""
    parts = list({(entry.paid_on, _number(entry.value)): entry for entry in entries}.values())
    amounts = [amount for part in parts if (amount := _number(part.value)) is not None]
    if len(parts) == 1 or len(amounts) < len(parts) or len({part.cells["currency"] for part in parts}) > 1:
        yield from entries
        return
    first, total = parts[0], f"{sum(amounts):f}"
    yield replace(first, cells=first.cells | {"amount": total})
    message = (
        f"{shown(first.cells['share_class'])} has {len(parts)} distributions on {shown(first.cells['ex_date'])}, which"
        f" are added up to {total}. A document that changes one of them must list them all."
    )
    yield Problem("warning", first.line, "distributions added up", message, total)


def _number(text: str) -> Decimal | None:
    return Decimal(text) if re.fullmatch(r"\s*\+?(\d{1,18}(\.\d{0,30})?|\.\d{1,30})\s*", text) else None


def _differ(one: str, other: str) -> bool:
    return bool(_number(one) and _number(other)) and _number(one) != _number(other)


def _price_day(price: Element) -> str:
    """Return a price's day. NavDate is for a sender who cannot tell the day of valuation from that of calculation."""
    return price.value("PriceValuationDate") or price.value("NavDate")


def _prices(share_class: Element, name: str, withdrawn: bool) -> Iterator[_Entry | Problem]:
    own, prices = share_class.value("Currency"), share_class.all("Prices/Price")
    assets = {
        (total.value("NavDate"), amount.attributes.get("ccy")): amount.text
        for total in share_class.all("TotalAssetValues/TotalAssetValue")
        for amount in total.all("TotalNetAssetValue/Amount")
        if total.value("TotalAssetNature") in ("", "OFFICIAL")
    }
    priced = {_price_day(price) for price in prices if price.value("PriceCurrency") == own}
    for price in prices:
        day, currency = _price_day(price), price.value("PriceCurrency")
        if currency == own or day not in priced:
            total = assets.get((price.value("NavDate"), currency)) or assets.get((day, currency), "")
            cells = {"share_class": name, "date": day, "nav": price.value("NavPrice"), "currency": currency}
            yield _official(price, "PriceNature", cells | {"net_assets": total}, withdrawn)
        if not re.fullmatch(r"(1(\.0*)?)?", factor := price.value("SplitFactor")):
            message = (
                f"The price of {shown(name)} has the SplitFactor {shown(factor)}, and FundsXML does not say which way "
                "round that is meant. Deliver the split to corporate_actions, with old_units and new_units."
            )
            yield Problem("warning", price.line, "split factor", message, shown(factor))


def _distributions(share_class: Element, name: str, withdrawn: bool) -> Iterator[_Entry | Problem]:
    own = share_class.value("Currency")
    for paid in share_class.all("Distributions/Distribution"):
        amounts = {
            part.attributes.get("ccy", ""): part.text for part in paid.all("GrossDividendAmount/PerShare/Amount")
        }
        preferred = (own, paid.value("PaymentCurrency"), *amounts)
        currency = next((code for code in preferred if code in amounts), "")
        if paid.value("DistributionFlag") in ("false", "0"):
            message = "DistributionFlag is false, so nothing left the fund and the entry is left out."
            yield Problem("warning", paid.line, "not distributed", message)
        else:
            cells = {"share_class": name, "ex_date": paid.value("ExDate"), "type": "income", "event_id": _event(paid)}
            cells |= {
                "amount": amounts.get(currency, ""),
                "currency": currency,
                "payment_date": paid.value("PaymentDate"),
            }
            yield _official(paid, "DividendStatus", cells, withdrawn)


def _event(paid: Element) -> str:
    """Name the event of a part or an exceptional payment, which may come in a document of its own."""
    marks = {"ExceptionalFlag": "exceptional", "PartialPaymentFlag": f"paid {paid.value('PaymentDate')}"}
    return ", ".join(marks[flag] for flag in marks if paid.value(flag) in _TRUE)


def _official(entry: Element, status: str, cells: dict[str, str], withdrawn: bool) -> _Entry | Problem:
    if (nature := shown(entry.value(status))) not in ("", "OFFICIAL"):
        message = f"{status} is {nature}, so the entry is left out. Only OFFICIAL ones count."
        return Problem("warning", entry.line, "not official", message, nature)
    return _Entry(entry.line, cells, "D" if withdrawn else entry.value("ActionCode"), entry.value("PaymentDate"))

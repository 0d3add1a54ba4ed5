"""A FundsXML 4 document as one sheet for each feed that it serves. Paths follow the schema, version 4.2."""

import re
from collections.abc import Iterator

from fundperf_pipeline.feeds.rows import Problem
from fundperf_pipeline.reading.formats.sheets import InputSheet, Row, shown
from fundperf_pipeline.reading.formats.xml_tree import Element, record_sheet

_HEADERS = {
    "nav": ["share_class", "date", "nav", "currency", "net_assets", "deleted"],
    "corporate_actions": ["share_class", "ex_date", "type", "amount", "currency", "deleted"],
    "share_classes": ["share_class", "isin", "name", "fund", "currency", "launch_date", "termination_date"],
}


def fundsxml_sheets(root: Element) -> list[InputSheet]:
    entries: dict[str, list[Row | Problem]] = {name: [] for name in _HEADERS}
    withdrawn = root.value("ControlData/DataOperation") == "DELETE"
    for fund in root.below("Fund"):
        for owner in list(fund.below("Subfund")) or [fund]:
            for share_class in owner.below("ShareClass"):
                isin = share_class.value("Identifiers/ISIN")
                others = (other.text.strip() for ids in share_class.all("Identifiers") for other in ids.children)
                name = isin or next(others, "")
                names = [part.value("Names/OfficialName") for part in (share_class, owner)]
                facts = [share_class.value(tag) for tag in ("Currency", "InceptionDate", "LiquidationDate")]
                entries["share_classes"].append(Row(share_class.line, [name, isin, *names, *facts]))
                entries["nav"] += _prices(share_class, name, withdrawn)
                entries["corporate_actions"] += _distributions(share_class, name, withdrawn)
    sheets = []
    for feed, found in entries.items():
        sheet = record_sheet(feed, "FundsXML 4", _HEADERS[feed], [row for row in found if isinstance(row, Row)])
        sheet.remarks = tuple(remark for remark in found if isinstance(remark, Problem))
        sheets.append(sheet)
    return sheets


def _prices(share_class: Element, name: str, withdrawn: bool) -> Iterator[Row | Problem]:
    own, prices = share_class.value("Currency"), share_class.all("Prices/Price")
    assets = {
        (total.value("NavDate"), amount.attributes.get("ccy")): amount.text
        for total in share_class.all("TotalAssetValues/TotalAssetValue")
        for amount in total.all("TotalNetAssetValue/Amount")
        if total.value("TotalAssetNature") in ("", "OFFICIAL")
    }
    priced = {price.value("NavDate") for price in prices if price.value("PriceCurrency") == own}
    for price in [one for one in prices if one.value("PriceValuationDate") not in ("", one.value("NavDate"))][:1]:
        message = f"The prices of {shown(name)} are dated by NavDate, and their PriceValuationDate is another day."
        yield Problem("warning", price.line, "valuation date", f"{message} Check that NavDate is the day they are for.")
    for price in prices:
        day, currency = price.value("NavDate"), price.value("PriceCurrency")
        if currency == own or day not in priced:
            cells = [name, day, price.value("NavPrice"), currency, assets.get((day, currency), "")]
            yield _official(price, "PriceNature", cells, withdrawn)
        if not re.fullmatch(r"(1(\.0*)?)?", factor := price.value("SplitFactor")):
            message = (
                f"The price of {shown(name)} has the SplitFactor {shown(factor)}, and FundsXML does not say which way "
                "round that is meant. Deliver the split to corporate_actions, with old_units and new_units."
            )
            yield Problem("warning", price.line, "split factor", message, shown(factor))


def _distributions(share_class: Element, name: str, withdrawn: bool) -> Iterator[Row | Problem]:
    for paid in share_class.all("Distributions/Distribution"):
        amounts = {
            part.attributes.get("ccy", ""): part.text for part in paid.all("GrossDividendAmount/PerShare/Amount")
        }
        preferred = (share_class.value("Currency"), paid.value("PaymentCurrency"), *amounts)
        currency = next((code for code in preferred if code in amounts), "")
        if paid.value("DistributionFlag") in ("false", "0"):
            message = "DistributionFlag is false, so nothing left the fund and the entry is left out."
            yield Problem("warning", paid.line, "not distributed", message)
        else:
            cells = [name, paid.value("ExDate"), "income", amounts.get(currency, ""), currency]
            yield _official(paid, "DividendStatus", cells, withdrawn)


def _official(entry: Element, status: str, cells: list[str], withdrawn: bool) -> Row | Problem:
    if (nature := shown(entry.value(status))) not in ("", "OFFICIAL"):
        message = f"{status} is {nature}, so the entry is left out. Only OFFICIAL ones count."
        return Problem("warning", entry.line, "not official", message, nature)
    return Row(entry.line, [*cells, "true" if withdrawn or entry.value("ActionCode") == "D" else ""])

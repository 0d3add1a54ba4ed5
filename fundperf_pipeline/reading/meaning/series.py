"""Prices, rates and levels: which columns hold the values, and whose they are."""

import re
from collections import Counter

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import ANY_ORDER, readings
from fundperf_pipeline.reading.cells.headings import CURRENCIES, folded, heading
from fundperf_pipeline.reading.cells.vocabulary import ADJUSTED, is_no_series, is_payment_day, is_unused, meanings
from fundperf_pipeline.reading.formats.sheets import STORED, shown
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.header import SERIES_VALUE, Header, numbered_columns, roles_of
from fundperf_pipeline.reading.layout.plan import Plan, Series
from fundperf_pipeline.reading.layout.roles import Roles, choosing, listed, missing, one_each, refuse_total_as_nav, some
from fundperf_pipeline.settings.files import FileRule

# The roles that say, row by row, whose value it is.
_NAMING = ("share_class", "index", "pair", "base", "quote", "series")
BESIDE_NAV = ("market_price", "net_assets")
# R and pandas join a symbol to each of its prices: SPY.Open, Close_SPY.
_BAR = re.compile(r"[._](open|high|low|close|volume|adjusted)$|^(open|high|low|close|volume|adj.close)_", re.IGNORECASE)
_ADJUSTED_WORD = re.compile("adj(usted)?|bereinigt(e[rs]?)?|ajustee?|rettificat[oa]|aggiustat[oa]")
# What stands for an index's currency in lists that also serve for securities.
_POINTS = {"pkt", "punkte", "points", "pts", "punti"}
_PICK = 'Set column = "…" in a [[files]] rule.'


def plan_series(plan: Plan, header: Header, roles: Roles, feed: Feed, rule: FileRule) -> None:
    value = SERIES_VALUE[feed.name]
    _drop_false_roles(roles, header, feed, rule)
    is_long = any(role in roles for role in _NAMING) or (feed.name == "rates" and "currency" in roles)
    stand_ins = _stand_ins(roles) if feed.name == "nav" else []
    chosen = roles.pop(value, []) or stand_ins
    taken = {at for positions in roles.values() for at in positions}
    plan.sureness += 2 * bool(chosen)
    picked = _picked(plan, header, roles, chosen, feed, rule)
    if picked:
        plan.sureness = 2
        chosen, roles = picked, {role: at for role, at in roles.items() if at != picked}
    elif not is_long and (not chosen or heading(header.text(chosen[0])).key == folded("value")):
        if feed.name == "nav" and not chosen and any(map(is_payment_day, header.row.cells)):
            raise missing(value, header)
        if chosen or "market_price" not in roles:
            chosen = sorted(chosen + _unnamed_series(plan, header, taken, feed, rule))
    elif len(chosen) > 1 and rule.currency:
        chosen = [at for at in chosen if heading(header.text(at)).currency == rule.currency] or chosen
    corrected = ("net_assets", "confirmed") if plan.merges else ()
    if not chosen and not roles.keys() & {"market_price", "deleted", *corrected}:
        raise missing(value, header)
    # A price between a day's high and low comes from an exchange.
    has_range = bool({"high", "hoch", "plushaut", "massimo"} & set(map(folded, header.row.cells)))
    is_traded = feed.name == "nav" and has_range
    is_vague = chosen and is_traded and heading(header.text(chosen[0])).bare in ("price", "kurs", "cours", "prezzo")
    is_vague = is_vague or (feed.name == "nav" and chosen and _is_close(header.text(chosen[0])))
    if chosen and (chosen[0] in stand_ins or is_vague) and not picked and "nav" not in rule.columns:
        text = header.text(chosen[0])
        plan.warn(
            "no NAV column",
            f'The file has no NAV, so "{text}" is taken as it. That is wrong if it is adjusted for distributions or '
            f'splits, or is a price on an exchange. Set columns = {{ nav = "{text}" }} or '
            f'{{ market_price = "{text}" }} in a [[files]] rule.',
            text,
        )
    if feed.name == "nav" and chosen and "nav" not in rule.columns:
        _refuse_adjusted_by_title(header, chosen)
        if not picked:
            refuse_total_as_nav(header, chosen[0])
    days = roles.pop("date", [])
    if days and (has_range or feed.name != "rates"):
        _warn_of_starts(plan, header.values(days[0]), are_bars=has_range)
    if len(chosen) > 1:
        if is_long:
            raise header.refusal(
                f"Several columns could be {value}: {listed(header, chosen)}. {picking(chosen, header, feed)}"
            )
        roles = {role: at for role, at in roles.items() if role not in BESIDE_NAV and len(at) == 1}
    elif header.labels and chosen:
        own = header.labels_of(chosen[0])
        roles = {
            role: beside
            for role, at in roles.items()
            if (beside := [p for p in at if role not in BESIDE_NAV or header.labels_of(p) == own])
        }
    shared = one_each(roles, header)
    # Exports of market data list the holidays too. A row in our own columns with no value has lost it.
    own_columns = is_long and (feed.name == "nav" or not chosen or heading(header.text(chosen[0])).key == folded(value))
    needs = () if own_columns else (value, "market_price")
    for at in chosen:
        plan.series.append(Series(shared | _day(days, at, header, len(chosen)) | {value: at}, needs=needs))
    if not chosen:
        plan.series.append(Series(shared | _day(days, 0, header, 1), needs=needs))
    if feed.name == "index_levels" and "level" not in rule.columns:
        _find_adjusted_closes(plan, header, rule)


def _find_adjusted_closes(plan: Plan, header: Header, rule: FileRule) -> None:
    """Give each close the adjusted one that it must equal, unless the rule picks the close by its heading."""
    adjusted = [at for at in range(len(header.row.cells)) if _is_adjusted_level(header.text(at))]
    whose = {_whose(header, at): at for at in adjusted}
    for series in plan.series if whose else ():
        close = series.columns.get("level")
        if close is None or close in adjusted or (rule.column and folded(rule.column) == folded(header.text(close))):
            continue
        if (at := whose.get(_whose(header, close))) is not None:
            series.columns["adjusted_level"] = at


def _whose(header: Header, position: int) -> tuple[str, ...]:
    """Return what a column's symbol and labels say of the index that it belongs to."""
    text = header.text(position)
    has_symbol = _BAR.search(text) and not _says_adjusted(text)
    return (_BAR.sub("", text) if has_symbol else "", *header.texts_of(position)[1:])


def _is_adjusted_level(text: str) -> bool:
    return any(map(_says_adjusted, [text, *(found[0] for found in _BAR.finditer(text))]))


def _says_adjusted(words: str) -> bool:
    rest, count = _ADJUSTED_WORD.subn("", heading(words).bare)
    return bool(count) and (not rest or any(meaning.role == "level" for meaning in meanings(rest, "index_levels")))


def _warn_of_starts(plan: Plan, texts: list[str], *, are_bars: bool) -> None:
    """Warn of closes dated by a period's first day: Yahoo's and Investing.com's, and Excel's and FRED's months."""
    options = [option for text in set(texts) if (option := readings(text))]
    for order in ("dmy", "mdy") if len(options) > 3 else ():
        days = [day.date for option in options if (day := option.get(order) or option.get(ANY_ORDER))]
        # The running period is often added under its own day.
        starts = (sum(day.day == 1 for day in days), *(sum(day.weekday() == n for day in days) for n in (0, 6)))
        # A fund may well be valued on Mondays, or on a month's first working day.
        on_weekends = len(days) > 5 and any(day.weekday() > 4 for day in days)
        most = max(starts) if are_bars else starts[0] * on_weekends
        if len(days) == len(options) and most >= max(len(days) - 1, 4):
            message = "Each row is dated at the start of a month or week, but its value is likely that of the end."
            plan.warn("dated at the start", f"{message} Deliver daily values, or date each by its own day.")
            return


def _refuse_adjusted_by_title(header: Header, positions: list[int]) -> None:
    text = header.text(positions[0])
    is_nav = re.search(r"nav|niw|netasset|inventar|liquidative", heading(text).key)
    if not is_nav and (title := origins.title_of_performance(header)):
        remedy = f'If "{text}" is the NAV as published, set columns = {{ nav = "{text}" }} in a [[files]] rule.'
        raise FileRefused(
            f'By the title "{title}" these are returns or adjusted prices, so distributions and splits would count '
            f"twice. {remedy if len(positions) == 1 else 'If they are NAVs as published, remove it.'}"
        )


def _drop_false_roles(roles: Roles, header: Header, feed: Feed, rule: FileRule) -> None:
    """Drop the roles whose columns hold the wrong kind of cell: "Index" may head names, or levels."""
    if "units" in roles and not header.holds_numbers(roles["units"][0]):
        del roles["units"]
    if "currency" in roles and (units := set(map(folded, header.values(roles["currency"][0])))) and units <= _POINTS:
        del roles["currency"]
    if "index" in roles and "level" not in roles and "deleted" not in roles and header.holds_numbers(roles["index"][0]):
        roles["level"] = roles.pop("index")
    if feed.name == "fx" and "pair" in roles:
        lacking = [side for side in ("base", "quote") if side not in roles]
        if len(lacking) == 1 and all(len(cell) == 3 for cell in header.values(roles["pair"][0])):
            roles[lacking[0]] = roles.pop("pair")
        elif not lacking:
            del roles["pair"]
    for role in ("base", "quote"):
        if role in roles and role not in rule.columns and "rate" not in roles and header.holds_numbers(roles[role][0]):
            roles["rate"] = roles.pop(role)


def _stand_ins(roles: Roles) -> list[int]:
    """List the columns that stand in for a NAV. Beside a NAV a close is the market's, else the only price."""
    redemption, close = roles.pop("redemption_price", []), roles.pop("close", [])
    if "nav" in roles or "market_price" in roles or redemption:
        if close:
            roles.setdefault("market_price", close)
        return [] if "nav" in roles else redemption
    return close


def _day(days: list[int], value: int, header: Header, count: int) -> dict[str, int]:
    """Find a value's column of dates. Where tables stand side by side, each has its own to its left."""
    if len(days) > 1 and len({heading(header.text(at)).key for at in days}) == 1 and (count > 1 or header.labels):
        return {"date": max((at for at in days if at < value), default=days[0])}
    return one_each({"date": days}, header) if days else {}


def _unnamed_series(plan: Plan, header: Header, taken: set[int], feed: Feed, rule: FileRule) -> list[int]:
    """List the columns of numbers that are headed by a class, index or currency instead of a word for the value."""
    numeric = [
        at
        for at, cell in enumerate(header.row.cells)
        if at not in taken
        and at not in header.passed_over
        and (cell or header.labels_of(at))
        and not roles_of(cell, feed, rule)
        and (header.holds_numbers(at) or not header.values(at))
        and not is_unused(cell)
    ]
    closes = {_BAR.sub("", header.text(at)) for at in numeric if _is_close(header.text(at))}
    numeric = [at for at in numeric if _is_close(header.text(at)) or _BAR.sub("", header.text(at)) not in closes]
    others = [at for at in numeric if is_no_series(header.text(at), feed.name)]
    if others and len(others) < len(numeric):
        message = f"By their headings these are no plain {SERIES_VALUE[feed.name]}, and they are not read: "
        plan.warn("other series", f"{message}{listed(header, others)}. To read one, set column in a [[files]] rule.")
    return [at for at in numeric if at not in others]


def _is_close(text: str) -> bool:
    return bool((found := _BAR.search(text)) and folded(found[0]) == "close")


def _picked(plan: Plan, header: Header, roles: Roles, values: list[int], feed: Feed, rule: FileRule) -> list[int]:
    """Find the column that the rule's `column` names. Where it names rows instead, the plan keeps only those."""
    if not rule.column:
        return []
    is_numbered = SERIES_VALUE[feed.name] in numbered_columns(header.row, rule)
    wanted = folded(rule.column)
    columns = [at for at in range(len(header.row.cells)) if at not in (*roles.get("date", ()), *header.passed_over)]
    within = re.compile(rf"(?<![^\W_]){re.escape(rule.column)}(?![^\W_])", re.IGNORECASE)
    for fits in (
        lambda at: header.text(at) == rule.column,
        lambda at: wanted in map(folded, header.texts_of(at)),
        lambda at: any(within.search(text) for text in header.texts_of(at)) and not is_unused(header.text(at)),
    ):
        found = [at for at in columns if fits(at)]
        if found and is_numbered:
            return values
        # A label over one class's distributions and adjusted prices still means that class's NAV.
        if (
            found
            and len(values) == 1
            and not header.labels_of(values[0])
            and _are_labelled_only(found, header, feed, wanted)
        ):
            found = values
        found = [at for at in found if at in values] or found
        if len(found) > 1:
            names = some([" ".join(header.texts_of(at)[:3]) for at in found])
            raise header.refusal(f'"{rule.column}" fits several columns: {names}. {picking(found, header, feed)}')
        if found:
            if feed.name == "nav" and _is_adjusted(header.text(found[0])):
                raise header.refusal(
                    f'"{header.text(found[0])}" is adjusted, so distributions and splits would count twice. '
                    "Pick the column with the NAV as it was published."
                )
            return found
    naming = [roles[role][0] for role in (*_NAMING, "name") if role in roles]
    holding = [
        at
        for at in columns
        if wanted in map(folded, header.values(at)) and (at in naming or not header.holds_numbers(at))
    ]
    if not holding and not naming:
        names = some(
            list(dict.fromkeys(name_of(at, header, feed) or header.text(at) for at in columns if header.text(at)))
        )
        raise header.refusal(f'The file has no series "{rule.column}". It has {names}.')
    position = (holding or naming)[0]
    cell = next((cell for cell in header.values(position) if folded(cell) == wanted), rule.column)
    plan.keep[position], plan.wanted = re.escape(cell.replace(STORED, "")), rule.column
    plan.notes.append(f'only the rows with {shown(cell)} in "{header.text(position)}"')
    return []


def _are_labelled_only(found: list[int], header: Header, feed: Feed, wanted: str) -> bool:
    return all(wanted not in folded(header.text(at)) and is_no_series(header.text(at), feed.name) for at in found)


def picking(positions: list[int], header: Header, feed: Feed) -> str:
    """Word the remedy that can choose among these columns."""
    counts = Counter(text for at in positions for text in set(map(folded, header.texts_of(at))))
    if all(any(counts[folded(text)] == 1 for text in header.texts_of(at) if text) for at in positions):
        return _PICK
    return choosing(SERIES_VALUE[feed.name], positions)


def _is_adjusted(text: str) -> bool:
    key = heading(text).bare
    return bool(ADJUSTED.search(key) or re.fullmatch(r"(nav)?(tr|totalreturn)(chart)?(price|nav|index)?", key))


def name_of(position: int, header: Header, feed: Feed) -> str | None:
    """Return the class, index or series that a column's heading or labels name."""
    if position in header.days or header.is_numbered:
        return None
    labels = dict(reversed(header.labels_of(position)))
    isins = origins.isins_in(header.texts_of(position))
    symbol = next((labels[key] for key in ("symbol", "ticker", "code", "shareclass") if key in labels), None)
    if len(isins) == 1 and (feed.name == "nav" or not symbol):
        return isins[0]
    text = header.text(position)
    is_adjusted = feed.name == "index_levels" and _is_adjusted_level(text)
    if symbol or not text or meanings(text, feed.name) or (is_adjusted and _says_adjusted(text)):
        named = (labels[key] for key in ("name", "fund", "fonds", "") if key in labels)
        return symbol or next((name for name in named if name not in CURRENCIES), None)
    if "" in labels and header.row.cells.count(header.row.cell(position)) > 1:
        # A heading that several columns share is their group's, and the last label below it their own.
        return [label for key, label in header.labels_of(position) if not key][-1]
    if _is_close(text) or is_adjusted:
        return _BAR.sub("", text)
    if feed.name == "nav":
        return re.sub(r"^(NAV|NIW|VNI)[ _:-]+|[ _:-]+\(?(NAV|NIW|VNI)\)?$", "", text, flags=re.IGNORECASE)
    return text

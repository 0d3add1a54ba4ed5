"""Whose rows they are, and in which currency, where no column says so."""

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import is_date
from fundperf_pipeline.reading.cells.headings import CURRENCIES, STATED_CODES, currency_code, folded, heading
from fundperf_pipeline.reading.cells.vocabulary import OUTSIDE_NAMES, is_derived, meanings
from fundperf_pipeline.reading.formats.sheets import STORED, InputSheet
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.estimates import marks_estimates
from fundperf_pipeline.reading.layout.header import SERIES_VALUE, Header
from fundperf_pipeline.reading.layout.plan import Plan, Series
from fundperf_pipeline.reading.layout.roles import missing, resembled, some, unknown_columns
from fundperf_pipeline.reading.meaning.series import BESIDE_NAV, name_of, picking
from fundperf_pipeline.settings.files import FileRule


def identify(plan: Plan, header: Header, name: str, siblings: list[InputSheet], feed: Feed, rule: FileRule) -> None:
    role, value = feed.series[0], SERIES_VALUE.get(feed.name)
    if positions := plan.positions(role):
        found = {cell.replace(STORED, "") for cell in header.values(positions[0])}
        if rule.id and positions[0] in plan.keep:
            for series in plan.series:
                del series.columns[role]
            plan.fix(role, rule.id, "the rule")
        elif rule.id and len(found) == 1 and heading(header.text(positions[0])).key in OUTSIDE_NAMES:
            plan.renamed = {found.pop(): rule.id}
        return
    if plan.has(role):
        return
    unknown = unknown_columns(plan, header, feed, rule)[:200]
    unknown = [at for at in unknown if not marks_estimates(header.text(at), header.values(at))]
    if not rule.id and any(resembled(header.text(at), [role]) for at in unknown):
        raise missing(role, header)
    for at in unknown if (value or feed.name == "corporate_actions") and not (rule.id or plan.keep) else ():
        if len(origins.isins_in(header.values(at))) > 1:
            setting = f'columns = {{ {role} = "{header.text(at)}" }}'
            raise missing(role, header, f"It lists several ISINs, so set {setting} or the like in a [[files]] rule.")
    # Several prices a day, told apart by a column that we do not know, are several classes' prices.
    days = [day for at in plan.positions("date")[:1] for day in header.values(at) if is_date(day)]
    if value and len(plan.series) == 1 and not plan.keep and len(set(days)) < 0.75 * len(days):
        for at in unknown:
            if len(set(header.values(at))) > 1 and not is_derived(header.text(at)):
                setting = f'columns = {{ {role} = "{header.text(at)}" }}'
                raise missing(role, header, f"Its dates repeat, so set {setting} or the like in a [[files]] rule.")
    names = [name_of(s.columns[value], header, feed) if value in s.columns else None for s in plan.series if value]
    if len(names) > 1 and not header.days:
        if not header.labels:
            names = [own or header.text(s.columns[value or ""]) for s, own in zip(plan.series, names, strict=True)]
        # "NAV (USD)" and "NAV (EUR)" are one class twice, and no two classes.
        worded = [at for at in plan.positions(value or "") if meanings(header.text(at), feed.name)]
        is_one = len(worded) > 1 and not header.labels
        # Under the title of one class, the further columns are other figures of it.
        is_one |= feed.name == "nav" and len(origins.isins_in(origins.title_lines(header))) == 1 and not header.labels
        if rule.id or None in names or len(set(names)) < len(names) or is_one:
            shown = some([name or header.text(at) for name, at in zip(names, plan.positions(value or ""), strict=True)])
            raise header.refusal(
                f"The file has several series: {shown}. {picking(plan.positions(value or ''), header, feed)}"
            )
        for series, own in zip(plan.series, names, strict=True):
            series.fixed[role] = own or ""
        return
    if rule.sections == role or not (rule.id or rule.sections or plan.section_role or feed.name == "holdings"):
        plan.section_role = role
    titled = origins.isins_in(origins.own_titles(header, feed.name))
    if not titled and not (names and names[0]):
        # An issuer's workbook names the fund on its first sheet.
        facts = (row.cells for sheet in siblings for row in sheet.head[:60] if folded(row.cell(0)) == "isin")
        titled = origins.isins_in(cell for cells in facts for cell in cells[1:2]) if not rule.sheet else []
    if rule.id:
        plan.fix(role, rule.id, "the rule")
    elif label := plan.picked_label:
        plan.fix(role, next(iter(origins.isins_in([label])), label), "the header")
    elif names and names[0] and (len(titled) != 1 or origins.isins_in([names[0]]) or feed.name != "nav" or rule.column):
        plan.fix(role, names[0], "the header")
    elif len(titled) > 1:
        raise FileRefused(f'The title rows name several ISINs: {some(titled)}. Set id = "…" in a [[files]] rule.')
    elif titled:
        plan.fix(role, titled[0], "the title")
    else:
        named = origins.isins_in([origins.stem(name)])
        plan.fix(role, named[0] if len(named) == 1 else origins.stem(name), "the file's name")
    if feed.name == "nav" and names and names[0] not in (None, plan.series[0].fixed[role]) and not rule.column:
        text = header.text(plan.series[0].columns["nav"])
        if not meanings(text, feed.name) and not rule.columns:
            remedy = f'If that is right, set columns = {{ nav = "{text}" }} in a [[files]] rule.'
            plan.warn("no NAV column", f'"{text}" is taken as the NAV. {remedy}', text)


def name_rates(plan: Plan, header: Header, feed: Feed) -> None:
    for series in plan.series:
        if (position := series.columns.pop("series", None)) is not None:
            series.columns.setdefault("name", position)
            plan.single = position if "currency" not in series.columns else None
        elif "name" not in series.columns and "rate_pct" in series.columns:
            name = name_of(series.columns["rate_pct"], header, feed)
            series.fixed |= {"name": name} if name and name.upper() not in CURRENCIES else {}


def find_currency_of_positions(plan: Plan, header: Header, rule: FileRule) -> None:
    """Take the currency from the value's heading or the rule first, as a column may say what a position trades in."""
    [series] = plan.series
    values = [series.columns[role] for role in ("market_value", "accrued_interest") if role in series.columns]
    headed = {code for at in values if (code := heading(header.text(at)).currency)}
    if len(headed) > 1:
        texts = some([header.text(at) for at in values])
        raise header.refusal(f"{texts} are in different currencies, and cannot be added. Give both in the class's.")
    stated = headed.pop() if headed else rule.currency
    if "currency" not in rule.columns and (stated or not values):
        series.columns.pop("currency", None)
    if stated and not plan.has("currency"):
        plan.fix("currency", stated, "the rule" if stated == rule.currency else "the header")


def find_currency(plan: Plan, header: Header, name: str, feed: Feed, rule: FileRule) -> None:
    required, titles = feed.columns["currency"].required, origins.own_titles(header, feed.name)
    one_series = not plan.positions("share_class")
    for series in plan.series:
        valued = (SERIES_VALUE.get(feed.name), "market_price", "amount")
        at = next((series.columns[role] for role in valued if role in series.columns), None)
        own = None if at is None else _column_currency(at, header, feed)
        if at is not None and "currency" in series.columns and "currency" not in rule.columns:
            _weigh_heading(series, header, at, feed, rule)
        priced = {own} if own else set()
        if "currency" in series.columns and series.columns.keys() & BESIDE_NAV:
            priced = set(map(currency_code, header.values(series.columns["currency"])))
        for role in BESIDE_NAV:
            other = heading(header.text(series.columns[role])).currency if role in series.columns else None
            if other and priced - {other} and series.columns[role] != at:
                text = header.text(series.columns.pop(role))
                plan.warn(f"currency of {role}", f'"{text}" is not in the currency of the NAV, and is not read.', text)
        if "currency" in series.columns or "currency" in series.fixed or series.fixed.get("type") == "split":
            continue
        if own and rule.currency and own != rule.currency and len(plan.series) == 1:
            raise FileRefused(f"The currency is given as {rule.currency}, but the header says {own}. Correct the rule.")
        texts = [*([] if at is None else header.texts_of(at)), rule.column or ""]
        found = [(own, "the header"), (rule.currency, "the rule")]
        if feed.name == "rates":
            listed = header.values(series.columns["name"]) if "name" in series.columns and not rule.column else []
            found.append((origins.currency_of_rate(texts + listed), "the series' name"))
        found.append((origins.titled_currency(titles), "the title"))
        if required and feed.name != "share_classes":
            found.append((origins.mentioned_currency(texts), "the header"))
            found.append((origins.mentioned_currency(titles), "the title"))
        if one_series and feed.name != "share_classes":
            found.append((origins.mentioned_currency([origins.stem(name)], any_case=required), "the file's name"))
        if feed.name == "rates":
            found.append((origins.currency_of_rate([*titles, origins.stem(name)]), "the series' name"))
        if known := next(((code, origin) for code, origin in found if code), None):
            series.fixed["currency"] = known[0]
            plan.notes.append(f"currency: {known[0]}, from {known[1]}")
    currencies = [series.fixed.get("currency") for series in plan.series]
    if feed.name == "rates" and len(set(currencies)) < len(currencies) and not header.days:
        names = some([series.fixed.get("name") or header.text(series.columns["rate_pct"]) for series in plan.series])
        remedy = picking(plan.positions("rate_pct"), header, feed)
        raise header.refusal(f"The file has several series: {names}. A currency has one. {remedy}")


def _weigh_heading(series: Series, header: Header, position: int, feed: Feed, rule: FileRule) -> None:
    """Weigh "NAV (EUR)" against a column of currencies, which may give the class's own, as openfunds says it does."""
    found = heading(header.text(position))
    if found.currency and meanings(found.text, feed.name):
        if found.is_openfunds or rule.currency == found.currency:
            del series.columns["currency"]
            # These may still be in the currency of that column.
            for role in BESIDE_NAV:
                if role in series.columns and not heading(header.text(series.columns[role])).currency:
                    del series.columns[role]
        else:
            series.fixed["headed_currency"] = found.currency


def _column_currency(position: int, header: Header, feed: Feed) -> str | None:
    text = header.text(position)
    labels = {currency_code(label) for _, label in header.labels_of(position) if label in STATED_CODES}
    stated = labels or origins.stated_currencies([text])
    if len(stated) == 1:
        return stated.pop()
    # In a class's or index's name a currency may say what it invests in.
    is_name = feed.name != "rates" and not meanings(text, feed.name)
    return None if is_name else heading(text).currency

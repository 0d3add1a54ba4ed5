"""Prices, rates and levels with a row for each series and a column for each date."""

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.reading.cells.headings import folded
from fundperf_pipeline.reading.cells.vocabulary import is_no_series, meanings
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.header import SERIES_VALUE, Header
from fundperf_pipeline.reading.layout.plan import NoTable, Plan, Series
from fundperf_pipeline.reading.layout.roles import Roles, missing, one_each, some
from fundperf_pipeline.settings.files import FileRule

_NAMING = {"nav": "share_class", "index_levels": "index", "rates": "series", "fx": "pair"}
_OF_A_SERIES = (*_NAMING.values(), "currency", "name", "base", "quote", "units", "source")
_FIGURES = {*SERIES_VALUE.values(), "close", "redemption_price", "market_price", "net_assets"}


def plan_across(plan: Plan, header: Header, roles: Roles, feed: Feed, rule: FileRule) -> None:
    """Make each date's column one of the plan's series, so that a row keeps its line."""
    value, naming = SERIES_VALUE[feed.name], _NAMING[feed.name]
    if feed.name == "nav" and not rule.column and (title := origins.title_of_performance(header)):
        raise NoTable(f'By the title "{title}" these are returns or adjusted prices. If they are NAVs, remove it.')
    shared = one_each({role: at for role, at in roles.items() if role in _OF_A_SERIES}, header)
    named = [at for at in range(header.days[0]) if at not in header.passed_over]
    if "base" in shared:
        shared.pop("pair", None)
    elif naming not in shared:
        free = [at for at in named if at not in shared.values() and header.values(at)]
        # The corner's heading is often that of the dates beside it.
        if free and (folded(header.text(free[0])) in ("", "name") or free[0] in roles.get("date", ())):
            shared[naming] = free[0]
        elif feed.name != "rates" or "currency" not in shared:
            raise missing(feed.series[0], header)
    labels = [at for at in named if at == shared.get(naming) or at not in shared.values()]
    if rule.column:
        _keep_rows(plan, header, labels or [0], rule.column)
        if meanings(rule.column, feed.name):
            shared = {role: at for role, at in shared.items() if at not in plan.keep}
    else:
        _refuse_other_figures(header, labels, shared.get(naming), feed)
    plan.series += [Series(shared | {value: at}, {"date": header.text(at)}, (value,)) for at in header.days]
    plan.notes.append("date: across the top")


def _keep_rows(plan: Plan, header: Header, labels: list[int], wanted: str) -> None:
    holding = [at for at in labels if wanted.casefold() in map(str.casefold, header.values(at))]
    plan.keep_only((holding or labels)[0], wanted)


def _refuse_other_figures(header: Header, labels: list[int], naming: int | None, feed: Feed) -> None:
    """Refuse rows such as "NAV" and "Net assets", which are figures of one class, and no two classes."""
    for at in labels:
        is_corner = at == naming and all(m.role == "date" for m in meanings(header.text(at), feed.name))
        names = list(dict.fromkeys(header.values(at)))
        roles = {meaning.role for name in names for meaning in meanings(name, feed.name)}
        if roles & _FIGURES or (is_corner and any(is_no_series(name, feed.name) for name in names)):
            raise NoTable(
                f"The dates run across the file, and its rows are figures: {some(names)}. "
                f'To take one as {SERIES_VALUE[feed.name]}, set column = "…" in a [[files]] rule.',
                header.row.line,
            )

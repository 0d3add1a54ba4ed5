"""The rule that a refused cell calls for, written so that it can be pasted."""

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.reading.layout.plan import Plan
from fundperf_pipeline.reading.layout.roles import ignoring
from fundperf_pipeline.settings.files import FileRule

# A file may lack these columns, but a row that has one is refused or means something else without it.
_ESSENTIAL = ("nav", "amount", "old_units", "new_units", "market_value", "deleted", "currency", "per")
# These are so only where the file lacks the other.
_STANDS_IN_FOR = {"market_price": "nav", "weight": "market_value"}


def by_rule(name: str, plan: Plan, feed: Feed, rule: FileRule) -> str:
    """Give a sentence, with a leading space, on the rule that gets past a cell of this column, if one does.

    `{quoted}` in it stands for the cell.
    """
    column, otherwise = feed.columns[name], by_ignore(name, plan, feed, rule)
    choices = ("CHF",) if column.is_currency else column.choices
    if not (choices or name in rule.map):
        return otherwise
    entry = f'map = {{ {name} = {{ {{quoted}} = "{next(iter(choices), "…")}" }} }}'
    return f' Or say what it means in a [[files]] rule, as in {entry}, where "" leaves its rows out.{otherwise}'


def by_ignore(name: str, plan: Plan, feed: Feed, rule: FileRule) -> str:
    """Give a sentence, with a leading space, on the rule that leaves this column out, if the rows can do without it."""
    column, positions = feed.columns[name], plan.positions(name)
    is_essential = name in _ESSENTIAL or not plan.has(_STANDS_IN_FOR.get(name, name)) or feed.name == "fund_events"
    if column.required or is_essential or name in (*feed.key, *rule.columns) or not positions:
        return ""
    return f" Or leave the column out with {ignoring(plan.header, positions, rule)} in a [[files]] rule."

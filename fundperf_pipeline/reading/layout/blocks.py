"""Tables one below the other, where a later one's title says something else than the first one's."""

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.feeds.rows import FileRefused
from fundperf_pipeline.reading.cells.date_spellings import readings
from fundperf_pipeline.reading.cells.pairs import pair_of
from fundperf_pipeline.reading.formats.sheets import shown
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.plan import Plan


class Blocks:
    """What the plan gives to every row must hold below each heading too. A footnote has no rows below it."""

    def __init__(self, plan: Plan, feed: Feed) -> None:
        first, *others = (series.fixed.items() for series in plan.series)
        self._fixed = {role: text for role, text in first if all((role, text) in other for other in others)}
        self._plan, self._feed = plan, feed
        self._isins: set[str] = set()
        self._waiting: FileRefused | None = None

    def check(self, headings: list[tuple[str, int]], last_row: int) -> None:
        """Refuse rows below a heading that changes a fixed value. `last_row` is the last data row's line, or 0."""
        for text, line in headings:
            if not self._waiting and (role := self._changed(text[:300])):
                self._waiting = FileRefused(
                    f'"{shown(text)}" gives the rows below it another {role} than {shown(self._fixed[role])}. Deliver '
                    'each table in a file of its own, or set sections = "ignore" in a [[files]] rule if it does not.',
                    line,
                )
        if self._waiting and last_row > (self._waiting.line or 0):
            raise self._waiting

    def _changed(self, text: str) -> str | None:
        fixed, counter = self._fixed, self._plan.counter
        if "pair" in fixed and pair_of(text, counter) not in (None, pair_of(fixed["pair"], counter)):
            return "pair"
        currencies = origins.stated_currencies([text]) if origins.is_of_the_series(text, self._feed.name) else set()
        if self._feed.name == "rates" and (implied := origins.currency_of_rate([text])):
            currencies.add(implied)
        # A portfolio's "Bonds in USD" are still valued in the currency of the column's heading.
        if "currency" in fixed and currencies - {fixed["currency"]} and self._feed.name != "holdings":
            return "currency"
        if "date" in fixed and (day := origins.day_in([text])) and readings(day) != readings(fixed["date"]):
            return "date"
        role = self._feed.series[0]
        if role in fixed and role != self._plan.section_role and self._feed.name != "holdings":
            self._isins |= {*origins.isins_in([text])}
            if len(self._isins) > 1:
                return role
        return None

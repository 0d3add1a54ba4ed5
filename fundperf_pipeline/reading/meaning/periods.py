"""Figures of a period, such as its return or its mean, in a file that should hold the values of single days."""

import re
from itertools import islice
from statistics import median

from fundperf_pipeline.feeds.registry import Feed
from fundperf_pipeline.reading.cells.headings import folded
from fundperf_pipeline.reading.cells.number_spellings import is_number
from fundperf_pipeline.reading.cells.pairs import is_average
from fundperf_pipeline.reading.cells.vocabulary import meanings
from fundperf_pipeline.reading.formats.sheets import shown
from fundperf_pipeline.reading.layout import origins
from fundperf_pipeline.reading.layout.header import SERIES_VALUE, Header
from fundperf_pipeline.reading.layout.plan import NoTable, Plan
from fundperf_pipeline.settings.files import FileRule

_RETURNS = re.compile(
    r"(month|dai|week|quarter|year|annual|period|mtd)(ly)?(total|net|gross|index|price)*(return|perf|change)"
    r"|(monats|tages|wochen|quartals|jahres|lichen?)(rendite|performance)|returns|renditen"
    r"|(rendements?|rendiment[oi]|performances?)(mensu|mensil|quotid|giornal|annu)"
)
_NEGATIVE = re.compile(r"\W?[-−–(]")
# The words may also be a page's title over levels. Returns, even in percent, are mostly below this.
_SMALL = 20


def refuse_returns(plan: Plan, header: Header, names: list[str], feed: Feed, rule: FileRule) -> None:
    """Refuse values that seem to be returns. `names` are the sheet's and the file's."""
    value = SERIES_VALUE[feed.name]
    if value in rule.columns or plan.keep:
        return
    for at in plan.positions(value)[:200]:
        text = header.text(at)
        cells = [cell for cell in header.values(at) if is_number(cell)]
        negative = len(list(filter(_NEGATIVE.match, cells)))
        is_named = bool(meanings(text, feed.name)) and folded(text) not in (folded("value"), "wert", "obsvalu")
        texts = header.texts_of(at) + ([] if is_named and not negative else [*origins.title_lines(header), *names])
        said = next((f'By "{shown(one)}"' for one in texts if _RETURNS.search(folded(one))), None)
        is_suspect = said or (not is_named and negative > max(len(cells) / 6, 1))
        if is_suspect and cells and median(map(_whole_part, cells)) < _SMALL:
            remedy = f"If it holds those, set columns = {{ {value} = {at + 1} }} in a [[files]] rule."
            raise NoTable(
                f'{said or "By its negative numbers"}, "{shown(text)}" holds returns. Deliver prices or levels. '
                f"{'' if len(plan.series) > 1 or negative else remedy}".strip(),
                header.row.line,
            )


def _whole_part(number: str) -> int:
    """Read the digits before the decimals. The format is not yet known, so 1,234 is large and 1.234 small."""
    return int(re.sub(r"\D", "", re.sub(r"\.\d*\D*$|,(?!\d{3}\b)\d*\D*$", "", number)) or 0)


def remark_on_means(plan: Plan, header: Header, names: list[str], feed: Feed) -> None:
    headings = [text for at in plan.positions(SERIES_VALUE[feed.name])[:200] for text in header.texts_of(at)]
    rows = (row for row in header.body if all(re.fullmatch(p, row.cell(at), re.I) for at, p in plan.keep.items()))
    titles = [
        cell for row in (*header.titles, *islice(rows, 1)) if row not in header.labels for cell in row.cells[:200]
    ]
    if any(map(is_average, [*headings, *titles, *names])):
        warn_of_means(plan)


def warn_of_means(plan: Plan) -> None:
    message = "These are means over a period, and count as the values of one day. Deliver daily or month-end values."
    plan.warn("mean rates", message)

"""A standard's tables, with periods as columns. One query serves the warehouse's views and the releases."""

from functools import cache

from duckdb import ConstantExpression

from fundperf_pipeline.standards.definitions import BUILT_IN, Standard
from fundperf_pipeline.standards.publication import ReleaseTable, columns_of, publication_of
from fundperf_pipeline.warehouse.statements import Statements, filled, quoted

SQL = Statements(__file__)

_CELL = (
    "max(value) filter (where heading = {{ period }} and years_back = {{ back }}"
    " and metric = coalesce({{ metric }}, metric)) as {{ name }}"
)


@cache
def table_views() -> dict[str, str]:
    """Write the queries of the views that the built-in standards name."""
    return {
        table.view: pivot(standard, table, "bare_figures")
        for standard in BUILT_IN.values()
        for table in publication_of(standard).tables.values()
        if table.view
    }


def pivot(standard: Standard, table: ReleaseTable, figures: str) -> str:
    """Write a table's query. `figures` is a relation with the columns of the view of that name."""
    columns = columns_of(standard, table)
    named = [column.metric for column in columns.values() if column.metric]
    years = [column.years_back + 1 for column in columns.values() if column.period.endswith("CY")]
    cells = [
        filled(_CELL, name=quoted(name), **_constants(period=each.period, metric=each.metric, back=each.years_back))
        for name, each in columns.items()
    ]
    # The last calendar year is named before the first column that counts back from it.
    if first_year := [place for place, column in enumerate(columns.values()) if column.period == "CY"]:
        cells.insert(first_year[0], "year(as_of + 1) - 1 as last_year")
    return filled(
        SQL.pivot,
        figures=figures,
        line="subject" if named else "subject, metric, unit",
        cells=", ".join(cells + ["max(note) as basis"] * standard.risk.names_basis),
        first_column=quoted(next(iter(columns))),
        **_constants(
            standard=standard.name,
            metrics=named or [*(table.metrics or standard.metrics), *table.stand_ins],
            stand_ins=list(table.stand_ins),
            own_currency=table.own_currency,
            ytd_in_december=publication_of(standard).ytd_in_december,
            months=12 * max(years, default=0),
            by_metric=not named,
        ),
    )


def _constants(**values: object) -> dict[str, str]:
    """Spell out constants, as a view can take no bound value."""
    return {name: str(ConstantExpression(value)) for name, value in values.items()}

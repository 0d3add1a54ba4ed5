"""The export as four tables of a database. One transaction changes them all, so a reader sees one run's state."""

import json
from collections.abc import Iterable
from contextlib import ExitStack

import pyarrow as pa
import sqlalchemy as sa

from fundperf_pipeline import clock
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.reports.exports.changes import DATED, Current, Days
from fundperf_pipeline.settings.secrets import expanded, redacted, shown

_MARKS = sa.Table("fundperf_export", sa.MetaData(), sa.Column("mark", sa.UnicodeText))
_TYPES = {
    pa.string(): sa.UnicodeText,
    pa.date32(): sa.Date,
    pa.float64(): sa.Double,
    pa.int32(): sa.Integer,
    pa.int64(): sa.BigInteger,
    pa.bool_(): sa.Boolean,
}
_CLASSES_AT_ONCE, _ROWS_AT_ONCE = 20, 20_000


def export_to_database(current: Current, url: str) -> int:
    try:
        with ExitStack() as lifetime:
            engine = sa.create_engine(expanded(url), hide_parameters=True)
            lifetime.callback(engine.dispose)
            return _export(current, lifetime.enter_context(engine.begin()))
    except ImportError as error:
        remedy = 'For Postgres, install fundperf with its extra, "fundperf[postgres]".'
        raise FundperfError(f"The export to {shown(url)} lacks its driver, {error.name}. {remedy}") from None
    except (sa.exc.SQLAlchemyError, ValueError) as error:
        cause = redacted(getattr(error, "orig", error), url)
        raise FundperfError(f"The export to {shown(url)} failed: {cause}") from None


def _export(current: Current, database: sa.Connection) -> int:
    existing = set(sa.inspect(database).get_table_names())
    if _MARKS.name not in existing and (taken := sorted(existing & {*DATED, *current.short})):
        raise FundperfError(f"The export's database has a table {taken[0]} already. Give it a schema of its own.")
    _MARKS.create(database, checkfirst=True)
    mark = json.loads(database.scalar(sa.select(_MARKS.c.mark)) or "null")
    if not (current.continues(mark) and existing >= {*DATED, *current.short}):
        mark = None
    if mark == current.mark:
        return 0
    written = 0
    for name, day in DATED.items():
        table = _table(database, name, current.rows(name, [], Days()).limit(0).to_arrow_table().schema, day)
        if not mark:
            database.execute(table.delete())
        for days, names in _together(current.changed_days(name, mark) if mark else current.all_days()):
            if mark:
                is_changed = table.c.share_class.in_(names) & table.c[day].between(days.first, days.last)
                database.execute(table.delete().where(is_changed))
            written += _insert(database, table, current.rows(name, names, days).to_arrow_table())
    for name, rows in current.short.items():
        if not mark or mark[name] != current.mark[name]:
            table = _table(database, name, rows.schema)
            database.execute(table.delete())
            written += _insert(database, table, rows)
    database.execute(_MARKS.delete())
    database.execute(_MARKS.insert().values(mark=json.dumps(current.mark)))
    return written


def _together(changed: dict[str, Days]) -> Iterable[tuple[Days, list[str]]]:
    """Classes with the same days share a statement: few of them for long histories, and many for a day or two."""
    by_days: dict[Days, list[str]] = {}
    for name, days in sorted(changed.items()):
        by_days.setdefault(days, []).append(name)
    for days, names in by_days.items():
        size = _CLASSES_AT_ONCE * (25 if (min(days.last, clock.today()) - days.first).days < 100 else 1)
        yield from ((days, names[start : start + size]) for start in range(0, len(names), size))


def _table(database: sa.Connection, name: str, schema: pa.Schema, day: str | None = None) -> sa.Table:
    """It is made if it is missing, and gains the columns of a later release. Views and grants on it stay."""
    columns = [
        sa.Column(each.name, sa.Unicode(255) if each.name == "share_class" else _TYPES[each.type]) for each in schema
    ]
    table = sa.Table(name, sa.MetaData(), *columns, *[sa.Index(f"{name}_by_class", "share_class", day)] if day else [])
    table.create(database, checkfirst=True)
    for missing in {*schema.names} - {column["name"] for column in sa.inspect(database).get_columns(name)}:
        declared = sa.schema.CreateColumn(table.c[missing]).compile(database)
        database.exec_driver_sql(f"alter table {name} add {declared}")
    return table


def _insert(database: sa.Connection, table: sa.Table, rows: pa.Table) -> int:
    for part in rows.to_batches(_ROWS_AT_ONCE):
        if len(part):
            database.execute(table.insert(), part.to_pylist())
    return len(rows)

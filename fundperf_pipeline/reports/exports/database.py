"""The export as tables of a database. One transaction changes them all, so a reader sees one run's state."""

import json
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.reports.exports.changes import Changes, read_mark
from fundperf_pipeline.reports.exports.tables import DATED, TABLES, Current, Days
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
_VALUES = {"figures": "value", "adjusted_nav": "adjusted", "net_assets": "net_assets", "benchmark_series": "level"}
# Postgres indexes at most 2,700 bytes, and a character has up to four.
_KEY_LENGTH = 600
_CLASSES_AT_ONCE, _ROWS_AT_ONCE = 20, 20_000

# By table, the type of each column that the database has.
Layout = dict[str, dict[str, Any]]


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
    _MARKS.create(database, checkfirst=True)
    former, inspector = read_mark(database.scalar(sa.select(_MARKS.c.mark)) or ""), sa.inspect(database)
    layout = {
        name: {column["name"]: column["type"] for column in inspector.get_columns(name)}
        for name in TABLES
        if inspector.has_table(name)
    }
    for name, columns in layout.items():
        if name not in (*former, *former.get("seals", ())) and not current.has_columns(name, columns):
            raise FundperfError(
                f"The export's database has a table {name} that fundperf did not make."
                " Rename it, or give the export a schema of its own."
            )
    whole = [name for name, columns in layout.items() if columns.keys() >= {*current.schema(name).names}]
    seals = {name: _seal(database, name, current.schema(name)) for name in whole}
    changes = Changes(current, former, seals)
    changed = changes.long
    if not changed and former.items() >= changes.mark.items() and not changes.short:
        return 0
    # SQLite's driver begins the transaction at this statement, and would commit a table that was made before it.
    database.execute(_MARKS.delete())
    writer, written = _Writer(database, layout), 0
    for name in (*changed, *changes.short):
        table = writer.table(name, current.schema(name))
        if name not in DATED or name not in changes.intact:
            database.execute(table.delete())
        if name in DATED:
            current.prepare(name, changed[name])
            for days, names in _together(changed[name], exactly=name in changes.intact):
                if name in changes.intact:
                    is_named = table.c.share_class.in_([writer.key(each) for each in names])
                    database.execute(
                        table.delete().where(is_named, table.c[DATED[name]].between(days.first, days.last))
                    )
                with current.rows(name, names, days) as rows:
                    written += writer.insert(table, rows.to_arrow_table())
        else:
            written += writer.insert(table, current.short[name])
        seals[name] = _seal(database, name, current.schema(name))
    database.execute(_MARKS.insert().values(mark=json.dumps(changes.mark | {"seals": seals})))
    return written


def _seal(database: sa.Connection, name: str, schema: pa.Schema) -> str:
    """Return a checksum that shows a table emptied, cut or restored. A long one's values are added up, exactly."""
    table = sa.table(name, *map(sa.column, schema.names))
    if name not in DATED:
        return sha256(ascii(sorted(map(str, database.execute(sa.select(table))))))
    value = table.c[_VALUES[name]]
    digits = sa.case((sa.func.abs(value) < 1e12, sa.cast(value * 1e6, sa.BigInteger) % 999_983))
    totals = sa.select(sa.func.count(), sa.func.count(table.c.caution), sa.func.sum(digits))
    return " ".join(map(str, database.execute(totals).one()))


def _together(changed: dict[str, Days], *, exactly: bool) -> Iterable[tuple[Days, list[str]]]:
    """Group classes with the same days for one statement: few for long histories, and many for a month or two."""
    by_days: dict[Days, list[str]] = {}
    for name, days in sorted(changed.items()):
        by_days.setdefault(days if exactly else Days(), []).append(name)
    for days, names in by_days.items():
        size = _CLASSES_AT_ONCE * (25 if (days.last - days.first).days < 100 else 1)
        yield from ((days, names[start : start + size]) for start in range(0, len(names), size))


class _Writer:
    """Tables and cells as the database takes them. SQLite takes any text."""

    def __init__(self, database: sa.Connection, layout: Layout) -> None:
        self._database, self._layout = database, layout
        self._takes_any_text = database.dialect.name == "sqlite"
        lengths = (getattr(columns.get("share_class"), "length", None) for columns in layout.values())
        self._key_length: int = min(filter(None, lengths), default=_KEY_LENGTH)

    def table(self, name: str, schema: pa.Schema) -> sa.Table:
        """Create a table if it is missing, and add the columns of a later version. Views and grants on it stay."""
        types = {each.name: _TYPES[each.type]() for each in schema} | {"share_class": sa.Unicode(self._key_length)}
        index = [sa.Index(f"{name}_by_class", "share_class", DATED[name])] if name in DATED else []
        table = sa.Table(name, sa.MetaData(), *(sa.Column(*column) for column in types.items()), *index)
        table.create(self._database, checkfirst=True)
        for missing in (column for column in table.c if column.name not in self._layout.get(name, types)):
            declared = sa.schema.CreateColumn(missing).compile(self._database)
            self._database.exec_driver_sql(f"alter table {name} add {declared}")
        return table

    def key(self, name: str) -> str:
        """Fit a class's identifier to its column. One that does not fit ends in a digest, so no two become the same."""
        if self._takes_any_text or (len(name) <= self._key_length and "\0" not in name):
            return name
        return f"{name[: self._key_length - 17]}~{sha256(ascii(name))[:16]}".replace("\0", "\ufffd")

    def insert(self, table: sa.Table, rows: pa.Table) -> int:
        for part in filter(len, rows.to_batches(_ROWS_AT_ONCE)):
            cells = {name: self._cells(name, part[name]) for name in part.schema.names}
            self._database.execute(table.insert(), pa.table(cells).to_pylist())
        return len(rows)

    def _cells(self, name: str, cells: pa.Array) -> pa.Array:
        if name == "share_class":
            return pa.array([each and self.key(each) for each in cells.to_pylist()], pa.string())
        is_refusable = cells.type == pa.string() and not self._takes_any_text
        return pc.replace_substring(cells, "\0", "\ufffd") if is_refusable else cells

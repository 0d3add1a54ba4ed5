"""The export as Parquet files.

A long table has a file for each period and group of classes, so that a correction rewrites few. A period is a year
of the history that the first export found, and from its last year on a month, so that a day rewrites little. The
figures of days inside a month have files of their own, as they change every day.

When a long table changes, all its files get new names, even those that are only linked into the new edition. So a
reader that listed them before the switch finds none after it, and fails where it would otherwise mix two runs.
"""

import calendar
import datetime
import json
import os
import re
import secrets
import shutil
import zlib
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import groupby
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.grid import months_between
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.hashes import sha256
from fundperf_pipeline.reports.exports.changes import Changes, Mark, read_mark
from fundperf_pipeline.reports.exports.editions import Editions, carry_over
from fundperf_pipeline.reports.exports.tables import DATED, TABLES, Current, Days
from fundperf_pipeline.whole_files import write_whole

GROUPS = 16
INSIDE_MONTHS = "inside-months"

_MARK, _DRAFTS = ".exported.json", ".drafts"
# The file of no rows, by which an empty table still tells its columns, or a period and group. Then the edition.
_PART = re.compile(rf"(0|(?:\d{{4}}(?:-\d\d)?|{INSIDE_MONTHS})-\d\d)(\.[0-9a-f]{{16}})?\.parquet")
_FOOTER_BYTES = 16_384


def export_to_folder(current: Current, target: str) -> int:
    folder = current.warehouse.workspace.root / Path(target).expanduser()
    try:
        return _export(current, current.warehouse.workspace.make_folder(folder))
    except (OSError, duckdb.IOException) as error:
        raise FundperfError(f"The export cannot be written to {folder}: {error}.") from None


def _export(current: Current, folder: Path) -> int:
    former = read_mark((folder / _MARK).read_bytes()) if (folder / _MARK).is_file() else {}
    editions = Editions(folder, partial(_is_exported, current, former))
    files = {table: editions.files(table) for table in TABLES}
    for table in TABLES:
        if editions.is_taken(table, was_ours=bool(files[table]) or _has_had(former, table)):
            raise FundperfError(
                f"{folder / table} holds files that fundperf did not export. Move it away, or name another folder."
            )
    changes = Changes(current, former, {table: _seal(files[table]) for table in TABLES})
    changed = changes.long
    last_day = max((days.last for days in changes.priced_days.values()), default=clock.today())
    plain = current.warehouse.workspace.settings.exports.plain_folders
    by_month_from = former["by_month_from"] if changes.intact else last_day.year
    mark, written = changes.mark | {"by_month_from": by_month_from, "plain": plain}, 0
    if not changed and not changes.short and former.items() >= mark.items():
        editions.clear_away(but=former["edition_before"])
        return 0
    shutil.rmtree(folder / _DRAFTS, ignore_errors=True)
    draft = folder / _DRAFTS / secrets.token_hex(8)
    for table in TABLES:
        (draft / table).mkdir(parents=True)
        if table in changed:
            intact = files[table] if table in changes.intact else []
            written += _write_long(current, draft / table, intact, changed[table], changes, by_month_from)
        elif table in changes.short:
            # The digest lies in the footer, where the seal covers it.
            rows = current.short[table].replace_schema_metadata({"digest": mark[table]})
            written += _write(rows, draft / table / f"{table}.parquet")
        else:
            for file in files[table]:
                carry_over(file, draft / table / file.name)
    mark["seals"] = {table: _seal(sorted((draft / table).iterdir())) for table in TABLES}
    before = editions.switch_to(draft, plain=plain)
    editions.clear_away(but=before)
    write_whole(folder / _MARK, json.dumps(mark | {"edition_before": before}), draft=folder / _DRAFTS / _MARK)
    shutil.rmtree(folder / _DRAFTS)
    return written


def _has_had(mark: Mark, table: str) -> bool:
    """Say whether the mark has a table. That of version 1.2 lists `files`, and has no `seals`."""
    return table in mark.get("seals", ()) or any(file.startswith(f"{table}/") for file in mark.get("files", ()))


def _is_exported(current: Current, mark: Mark, file: Path) -> bool:
    """Say whether fundperf wrote a file. Where a user could have chosen its name too, its columns decide."""
    table, part = file.parent.name, _PART.fullmatch(file.name)
    if not (part if table in DATED else file.name == f"{table}.parquet") or not file.is_file():
        return False
    if part[2] if part else _has_had(mark, table):
        return True
    try:
        return current.has_columns(table, pq.read_schema(file).names)
    except pa.ArrowInvalid:
        return f"{table}/{file.name}" in mark.get("files", ())


def _seal(files: list[Path]) -> str:
    """Hash the files' names, sizes and footers, which show that they have been deleted, cut or restored."""
    found = []
    for file in files:
        with file.open("rb") as stream:
            stream.seek(max((size := file.stat().st_size) - _FOOTER_BYTES, 0))
            found.append((file.name, size, zlib.crc32(stream.read())))
    return sha256(ascii(found))


def _write_long(
    current: Current, draft: Path, intact: list[Path], changed: dict[str, Days], changes: Changes, by_month_from: int
) -> int:
    """Write the parts that have changed, and carry the others over from `intact`."""
    table, ending, written = draft.name, f".{draft.parent.name}.parquet", 0
    outdated: dict[str, set[int]] = {}
    for name, days in changed.items():
        for period in _periods(table, days, by_month_from):
            outdated.setdefault(period, set()).add(_group(name))
    groups = {name: _group(name) for name in changes.all_days(table)}
    reached = {group for each in outdated.values() for group in each}
    current.prepare(table, [name for name, group in groups.items() if group in reached])
    # Planning a query costs more than a month's rows do, so the months of a year share one.
    for (_, wanted), periods in groupby(sorted(outdated), lambda period: (period[:4], outdated[period])):
        members = {name: group for name, group in groups.items() if group in wanted}
        for stem, file in _parts(current, table, list(periods), members, draft.parents[1] / table):
            written += pq.read_metadata(file).num_rows
            _flush(file.replace(draft / f"{stem}{ending}"))
    if not intact:
        _write(current.schema(table).empty_table(), draft / f"0{ending}")
    replaced = {f"{period}-{group:02}" for period, wanted in outdated.items() for group in wanted}
    for file in intact:
        if (stem := file.name.partition(".")[0]) not in replaced:
            carry_over(file, draft / f"{stem}{ending}")
    return written


@lru_cache(256)
def _periods(table: str, days: Days, by_month_from: int) -> list[str]:
    """List the periods that have rows between these days, such as `2024` or `2025-03`."""
    months = months_between(days.first, days.last)
    if table == "figures":
        months = [month for month in months if _days_of(month.isoformat()[:7]).last <= days.last]
    periods = dict.fromkeys(month.isoformat()[: 7 if month.year >= by_month_from else 4] for month in months)
    return [INSIDE_MONTHS, *periods] if table == "figures" else list(periods)


def _days_of(period: str) -> Days:
    year, month = int(period[:4]), int(period[5:] or 12)
    first = datetime.date(year, int(period[5:] or 1), 1)
    return Days(first, datetime.date(year, month, calendar.monthrange(year, month)[1]))


def _parts(
    current: Current, table: str, periods: list[str], groups: dict[str, int], spool: Path
) -> Iterator[tuple[str, Path]]:
    """Write the rows of these classes, as a file for each period and group that has any."""
    day, constant = duckdb.ColumnExpression(DATED[table]), duckdb.ConstantExpression
    if periods != [INSIDE_MONTHS]:
        days = {period: _days_of(period) for period in periods}
        is_wanted = day == duckdb.FunctionExpression("last_day", day) if table == "figures" else constant(True)
    elif inside := current.days_inside_months:
        days, is_wanted = {INSIDE_MONTHS: Days(inside[0], inside[-1])}, day.isin(*map(constant, inside))
    else:
        return
    spool.mkdir(exist_ok=True)
    parts = pa.table({"share_class": list(groups), "part": list(groups.values())})
    with current.rows(table, list(groups), Days(days[periods[0]].first, days[periods[-1]].last)) as rows:
        grouped = rows.filter(is_wanted).join(current.warehouse.db.from_arrow(parts), "share_class")
        for period, within in days.items():
            of_period = grouped.filter(day.between(constant(within.first), constant(within.last)))
            of_period.write_parquet(str(spool / period), compression="zstd", partition_by=["part"])
    for part in sorted(part for period in periods for part in (spool / period).glob("part=*")):
        [file] = part.iterdir()
        yield f"{part.parent.name}-{int(part.name.removeprefix('part=')):02}", file


def _group(name: str) -> int:
    return zlib.crc32(name.encode()) % GROUPS


def _write(rows: pa.Table, file: Path) -> int:
    pq.write_table(rows, file, compression="zstd")
    _flush(file)
    return len(rows)


def _flush(file: Path) -> None:
    """Write a file through to the disk, or a power cut could leave the switch and not the files that it leads to."""
    with file.open("r+b") as stream:
        os.fsync(stream)

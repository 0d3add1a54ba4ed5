"""The export as Parquet datasets. Each file is written elsewhere, and gets its name only once it is whole.

A long dataset has a file for each period and group of classes, so that a correction rewrites few. A period is a year
of the history that the first export found, and from its last year on a month, so that a day rewrites little. The
figures of days inside a month have files of their own, as they change every day.
"""

import calendar
import datetime
import json
import shutil
import zlib
from functools import lru_cache
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.grid import months_between
from fundperf_pipeline.errors import FundperfError
from fundperf_pipeline.reports.exports.changes import DATED, Current, Days

GROUPS = 16
INSIDE_MONTHS = "inside-months"

_MARK, _DRAFTS = ".exported.json", ".drafts"


def export_to_folder(current: Current, target: str) -> int:
    folder = current.warehouse.workspace.root / Path(target).expanduser()
    try:
        return _export(current, current.warehouse.workspace.make_folder(folder))
    except (OSError, duckdb.IOException) as error:
        raise FundperfError(f"The export cannot be written to {folder}: {error}.") from None


def _export(current: Current, folder: Path) -> int:
    datasets = [*DATED, *current.short]
    mark = json.loads((folder / _MARK).read_bytes()) if (folder / _MARK).is_file() else None
    if mark is None and (taken := [name for name in datasets if any((folder / name).glob("*"))]):
        raise FundperfError(f"{folder / taken[0]} holds files that fundperf did not export. Name another folder.")
    if not (mark and current.continues(mark) and all((folder / file).is_file() for file in mark["files"])):
        mark = None
    if mark and mark.items() >= current.mark.items():
        return 0
    shutil.rmtree(folder / _DRAFTS, ignore_errors=True)
    for name in (_DRAFTS, *datasets):
        (folder / name).mkdir(parents=True, exist_ok=True)
    if not mark:
        _write_mark(folder, {"revision": 0, "history": ""})
    everything, written = current.all_days(), 0
    last_day = max((days.last for days in everything.values()), default=clock.today())
    by_month_from = mark["by_month_from"] if mark else last_day.year
    for name in DATED:
        changed = current.changed_days(name, mark) if mark else None
        written += _export_dated(current, folder, name, everything, changed, by_month_from)
    for name, rows in current.short.items():
        if not mark or mark[name] != current.mark[name]:
            written += _write(rows, folder / name / f"{name}.parquet")
    files = [path.relative_to(folder).as_posix() for name in datasets for path in sorted((folder / name).iterdir())]
    _write_mark(folder, current.mark | {"files": files, "by_month_from": by_month_from})
    shutil.rmtree(folder / _DRAFTS)
    return written


def _export_dated(
    current: Current,
    folder: Path,
    dataset: str,
    everything: dict[str, Days],
    changed: dict[str, Days] | None,
    by_month_from: int,
) -> int:
    """With `changed` None, all of it is written anew."""
    written = 0
    outdated: dict[str, set[int]] = {}
    for name, days in (everything if changed is None else changed).items():
        if ever := everything.get(name):
            for part in _parts(dataset, Days(max(days.first, ever.first), min(days.last, ever.last)), by_month_from):
                outdated.setdefault(part, set()).add(_group(name))
    former = {*(folder / dataset).glob("*.parquet")} if changed is None else set()
    for part, groups in outdated.items():
        names = [name for name in everything if _group(name) in groups]
        former |= {folder / dataset / f"{part}-{group:02}.parquet" for group in groups}
        for group, draft in _drafts(current, dataset, part, names, folder / _DRAFTS / f"{dataset}-{part}").items():
            written += pq.read_metadata(draft).num_rows
            former.discard(draft.replace(folder / dataset / f"{part}-{group:02}.parquet"))
    # A dataset with no rows still tells its columns.
    if changed is None:
        _write(current.rows(dataset, [], Days()).limit(0).to_arrow_table(), columns := folder / dataset / "0.parquet")
        former.discard(columns)
    for file in former:
        file.unlink(missing_ok=True)
    return written


@lru_cache(256)
def _parts(dataset: str, days: Days, by_month_from: int) -> list[str]:
    """Those that have rows between these days, such as `2024` or `2025-03`."""
    months = months_between(days.first, days.last)
    if dataset == "figures":
        months = [month for month in months if _days_of(month.isoformat()[:7]).last <= days.last]
    periods = dict.fromkeys(month.isoformat()[: 7 if month.year >= by_month_from else 4] for month in months)
    return [INSIDE_MONTHS, *periods] if dataset == "figures" else list(periods)


def _days_of(period: str) -> Days:
    year, month = int(period[:4]), int(period[5:] or 12)
    first = datetime.date(year, int(period[5:] or 1), 1)
    return Days(first, datetime.date(year, month, calendar.monthrange(year, month)[1]))


def _drafts(current: Current, dataset: str, part: str, names: list[str], folder: Path) -> dict[int, Path]:
    """A part's file for each group of these classes that has rows."""
    if part != INSIDE_MONTHS:
        rows = current.rows(dataset, names, _days_of(part))
        rows = rows.filter("as_of = last_day(as_of)") if dataset == "figures" else rows
    elif days := current.days_inside_months():
        is_inside = duckdb.ColumnExpression("as_of").isin(*map(duckdb.ConstantExpression, days))
        rows = current.rows(dataset, names, Days(days[0], days[-1])).filter(is_inside)
    else:
        return {}
    groups = pa.table({"share_class": names, "part": [_group(name) for name in names]})
    grouped = rows.join(current.warehouse.db.from_arrow(groups), "share_class")
    grouped.write_parquet(str(folder), compression="zstd", partition_by=["part"])
    return {int(each.name.removeprefix("part=")): _only_file(each) for each in folder.glob("part=*")}


def _only_file(folder: Path) -> Path:
    [file] = folder.iterdir()
    return file


def _group(name: str) -> int:
    return zlib.crc32(name.encode()) % GROUPS


def _write(rows: pa.Table, file: Path) -> int:
    draft = file.parents[1] / _DRAFTS / file.name
    pq.write_table(rows, draft, compression="zstd")
    draft.replace(file)
    return len(rows)


def _write_mark(folder: Path, mark: dict[str, object]) -> None:
    draft = folder / _DRAFTS / _MARK
    draft.write_text(json.dumps(mark), encoding="utf-8")
    draft.replace(folder / _MARK)

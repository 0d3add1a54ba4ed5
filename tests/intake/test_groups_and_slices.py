"""Small files that are stored together, and large ones that are stored in slices, leave what whole single files do."""

import datetime
import os
import random

import pytest

from fundperf_pipeline.intake import deliveries, small_files, staging
from tests.company import Company
from tests.intake.steps import opened, take_in

CLASSES = "ABCDEFGH"
DAYS = [datetime.date(2022, 1, 3) + datetime.timedelta(40 * step) for step in range(20)]
# The columns that differ between two workspaces whatever is done.
TABLES = {
    "revisions": "recorded_at",
    "inbox_files": "signature",
    **dict.fromkeys(
        ("deliveries", "contents", "problems", "closures", "touches", "gone_rows", "nav", "corporate_actions")
    ),
}


def history(company):
    with opened(company) as warehouse:
        return {
            table: warehouse.rows(
                f"select * {f'exclude ({left_out})' if left_out else ''} from history.{table} order by all"
            )
            for table, left_out in TABLES.items()
        }


def send(company, feed, name, header, rows, saved=1_700_000_000):
    path = company.send(feed, "\n".join([header, *(",".join(map(str, row)) for row in rows), ""]), name)
    os.utime(path, (saved, saved))


def send_earlier_prices(company):
    """Stored rows with a currency to keep, and refused ones to answer."""
    prices = [(name, day, -1 if day == DAYS[3] else 100, "CHF") for name in CLASSES for day in DAYS[:10]]
    send(company, "nav", "0-history.csv", "share_class,date,nav,currency", prices)
    take_in(company)


def send_small_files(company):
    """They add, repeat, correct and withdraw rows. Some overlap, have a fault or another column, or are older."""
    rng = random.Random(1)
    for number, day in enumerate([*DAYS[2:5], *DAYS[7:14], *DAYS[2:5], DAYS[13]]):
        rows = [[name, day, rng.choice([100, 101]), rng.random() < 0.1] for name in rng.sample(CLASSES, 5)]
        rows += {
            3: [["A", "1800-01-01", 1, False]],
            4: [rows[0]],
            5: [["A", "never", 1, False]],
            9: [["A", DAYS[-1], 1, True]],
        }.get(number, [])
        header = "share_class,date,nav,remark of the desk" if number in (6, 7) else "share_class,date,nav,deleted"
        send(company, "nav", f"1-{number:02}.csv", header, rows, saved=1_700_000_000 + rng.randrange(100))
    for name in CLASSES[:3]:
        paid = [(name, DAYS[3], "income", 2)]
        send(company, "corporate_actions", f"1-{name}.csv", "share_class,ex_date,type,amount", paid)


def test_small_files_leave_the_same_history_together_as_one_by_one(tmp_path, monkeypatch):
    together = Company(tmp_path / "together")
    refused = [(name, DAYS[3], "income", "x") for name in CLASSES]
    send(together, "corporate_actions", "0-history.csv", "share_class,ex_date,type,amount", refused)
    send_earlier_prices(together)
    singly = together.copy(tmp_path / "singly")
    for company in (together, singly):
        send_small_files(company)
    with opened(together):
        shown, left = take_in(together), history(together)
    monkeypatch.setattr(small_files, "SMALL_BYTES", 0)
    with opened(singly):
        assert [row["file"] for row in take_in(singly)] == [row["file"] for row in shown]
        assert left == history(singly)
    assert len({row["taken_in_at"] for row in shown}) < len(shown) / 2
    causes = {row["cause"] for row in left["problems"]}
    assert causes >= {"disagreeing_files", "idle_withdrawal", "date is not valid"}


@pytest.mark.usefixtures("open_throughout")
def test_a_group_that_fails_leaves_nothing_and_is_taken_in_next_time(company, monkeypatch):
    for day in DAYS[:3]:
        company.prices({day: 100})
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(deliveries, "record_changes", lambda *arguments: 1 / 0)
        take_in(company)
    assert not any(rows for table, rows in history(company).items())
    assert [row["rows_new"] for row in take_in(company)] == [1, 1, 1]


@pytest.mark.parametrize("rule", ["", "snapshot = true", "merge = false"])
def test_a_file_leaves_the_same_history_in_slices_as_whole(tmp_path, monkeypatch, rule):
    monkeypatch.setattr(small_files, "SMALL_BYTES", 0)
    rng, histories = random.Random(1), []
    prices = [(name, day, rng.choice([100, 101])) for day in DAYS[1:] for name in "BCDFG" if rng.random() < 0.9]
    for name in ("whole", "sliced"):
        company = Company(tmp_path / name)
        company.configure(f'[[files]]\npattern = "nav/*"\n{rule}')
        with opened(company):
            send_earlier_prices(company)
            send(company, "nav", "0-history.csv", "share_class,date,nav", [*prices, prices[0], (*prices[-1][:2], 5)])
            take_in(company)
            histories.append(history(company))
        monkeypatch.setattr(staging, "BYTES_A_ROW", 30_000_000)
        monkeypatch.setattr(staging, "RUN_ROWS", 20)
    assert histories[0] == histories[1]

"""`fundperf reconcile`."""

import csv
import io

from tests.traced_funds import DECEMBER, day, walk


def test_our_own_export_matches(traced, tmp_path):
    path, exported = tmp_path / "ours.csv", traced.cli("figures", "--as-of", DECEMBER, "--format", "csv").stdout
    path.write_text(exported, encoding="utf-8")
    done = traced.cli("reconcile", path)
    assert (done.returncode, done.stdout) == (0, "")
    assert f"{len(traced.figures(as_of=DECEMBER)):,} matching." in done.stderr


def test_a_difference_exits_with_3(traced, tmp_path):
    path, prices = tmp_path / "theirs.csv", walk(13, 100)
    fraction = prices[DECEMBER] / prices[day("2023-12-29")] - 1
    path.write_text(f"share_class,as_of,standard,metric,period,value\nQ,2024-12-31,bvi,return,1Y,{fraction:.4f}")
    done = traced.cli("reconcile", path, "--format", "csv")
    [row] = csv.DictReader(io.StringIO(done.stdout))
    assert (done.returncode, row["line"], row["status"], "fraction" in row["reason"]) == (3, "2", "differs", True)

import csv
import io
import sys

import pytest

from fundperf_pipeline.cli.main import main


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder of its own, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FUNDPERF_WORKSPACE", raising=False)

    def check(text, *options, file="a.csv"):
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).write_text(text, encoding="utf-8")
        monkeypatch.setattr(sys, "argv", ["fundperf", "check", file, *options])
        with pytest.raises(SystemExit) as done:
            main()
        return done.value.code, *capsys.readouterr()

    return check


def test_it_shows_what_it_detected_and_loads_nothing(check, tmp_path):
    status, out, said = check("Datum;Kurs\n31.01.2024;1.204,10", "--feed", "nav", "--id", "A", "--currency", "chf")
    assert (status, out.split()[-5:]) == (0, ["2", "A", "2024-01-31", "1204.1", "CHF"])
    assert all(fact in said for fact in ("semicolons", '"Kurs", as a number with a decimal comma', "1 row would"))
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_rows_with_one_key_count_once_or_are_both_refused(check):
    text = "share_class,date,nav\nA,2024-01-30,1\nA,2024-01-30,1.0\nA,2024-01-31,2\nB,2024-01-31,2\nA,2024-01-31,3"
    status, out, said = check(text, "--feed", "nav", "--format", "csv")
    assert [(row["share_class"], row["nav"]) for row in csv.DictReader(io.StringIO(out))] == [
        ("A", "1.0"),
        ("B", "2.0"),
    ]
    assert status == 3
    assert "a.csv, line 4: error: Line 6 has the same key (A, 2024-01-31) and another nav" in said


def test_the_workspaces_rules_settle_a_refused_file(check, tmp_path):
    text, file = "Date,NAV\n01/02/2024,1.5", "inbox/nav/vendor/x.csv"
    status, out, said = check(text, "--format", "csv", file=file)
    assert (status, out, "date_order" in said) == (1, "", True)
    (tmp_path / "fundperf.toml").write_text('[[files]]\npattern = "nav/vendor/*"\ndate_order = "mdy"')
    assert "2024-01-02" in check(text, file=file)[1]
    assert "2024-02-01" in check(text, "--set", "date_order=dmy", file=file)[1]


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ([], "--feed"),
        (["--feed", "navs"], "Did you mean nav?"),
        (["--feed", "nav", "--set", "decimals=,"], "decimal?"),
        (["--feed", "nav", "--currency", "francs"], "ISO"),
    ],
)
def test_wrong_usage(check, options, named):
    status, _, said = check("x", *options)
    assert (status, named in said) == (2, True)

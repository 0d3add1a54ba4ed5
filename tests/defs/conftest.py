"""One small fund company, run once by the real command, on record in Dagster, and copied for each test."""

import shutil

import pytest

from tests.company import Company
from tests.defs.records import CORRECTIONS, FUNDS, PRICES, REQUESTED_DAY, catch_up, python_importing

SETTINGS = """
[operation]
first_month = "2024-09"
schedule = false
sensor_seconds = 1
# The prices end in 2024.
overdue_days = 100000
"""


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    company = Company(tmp_path_factory.mktemp("first") / "Zürich [1] #100%41")
    company.configure(SETTINGS)
    classes = [
        {"share_class": name, "currency": "EUR", "pricing": "monthly", "fund": fund, "category": category}
        for name, (fund, category) in FUNDS.items()
    ]
    company.send("share_classes", classes, "classes.csv")
    rows = [{"share_class": name, "date": day, "nav": nav} for name in FUNDS for day, nav in PRICES[name].items()]
    company.send("nav", rows, "0-history.csv")
    result = company.cli("run")
    assert result.returncode == 0, result.stderr
    catch_up(company)
    return company, result


@pytest.fixture(scope="session")
def copy_of_first_run(first_run, tmp_path_factory):
    return lambda: Company(shutil.copytree(first_run[0].root, tmp_path_factory.mktemp("copy") / "moved funds"))


@pytest.fixture(scope="session")
def second_run(copy_of_first_run):
    """A process of its own corrects two funds and is asked for a day. Returns the company, its words and imports."""
    company = copy_of_first_run()
    company.send("nav", CORRECTIONS, "late.csv")
    command = ["run", "--as-of", str(REQUESTED_DAY), "-w", company.root]
    return company, *python_importing("-m", "fundperf_pipeline", *command)


@pytest.fixture
def funds(copy_of_first_run):
    return copy_of_first_run()

"""One run with the clock a year ahead or behind."""

import datetime

import pytest

from fundperf_pipeline import clock
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.reports.queries import revision_at
from fundperf_pipeline.warehouse.revision_times import credible_times
from tests.clock import TODAY, on
from tests.intake.steps import causes, stored, take_in

YEAR = datetime.timedelta(365)


@pytest.mark.parametrize("error", [YEAR, -YEAR], ids=["ahead", "behind"])
@pytest.mark.usefixtures("open_throughout")
def test_what_was_known_and_good_prices_survive_it(company, error):
    company.prices({TODAY - datetime.timedelta(9): 1})
    take_in(company)
    before = clock.now()
    path = company.prices({TODAY: 2})
    with on(TODAY + error):
        take_in(company)
    path.unlink()
    take_in(company)
    assert (stored(company, "nav", "nav"), causes(company)) == ([(1,), (2,)], [])
    after = clock.now()
    assert take_in(company) == []
    with open_warehouse(company.workspace) as warehouse:
        assert (revision_at(warehouse, before), revision_at(warehouse, after)) == (1, warehouse.last_revision())


@pytest.mark.usefixtures("open_throughout")
def test_a_row_that_lay_in_the_future_stays_refused_when_its_file_is_read_again(company):
    company.prices({TODAY: 1})
    with on(TODAY - datetime.timedelta(5)):
        take_in(company)
    company.configure('[[files]]\ndecimal = "."')
    assert len(take_in(company)) == 1
    assert (stored(company, "nav", "nav"), causes(company)) == ([], ["not in future"])


@pytest.mark.parametrize(
    ("days", "wrong"), [([0, 1, 367, 3, 200, 400], 2), ([0, 100, 400, 36, 402], 3), ([365, 1, 30], 0)]
)
def test_the_wrong_time_is_still_told_from_the_others_years_later(days, wrong):
    times = [datetime.datetime(2020, 1, 1) + datetime.timedelta(day) for day in days]
    expected = [None if at == wrong else time for at, time in enumerate(times)]
    assert credible_times(times, datetime.datetime(2024, 1, 1)) == expected

"""While a run is at work, readers get the last finished one, and never wait for each other."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

import fundperf
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.runs.pipeline import run_pipeline
from tests.commands import fundperf_process
from tests.shortcuts import without_dagster, without_news

MAY = ("--as-of", "2024-05-31", "--standard", "bvi", "--period", "1M", "--format", "csv")


def value(done):
    assert done.returncode == 0, done.stderr
    return round(float(next(csv.DictReader(io.StringIO(done.stdout)))["value"]), 9)


@without_dagster()
@without_news()
def test_commands_and_the_api_answer_in_the_middle_of_a_run(company):
    company.add_class(nav={"2024-04-30": 100, "2024-05-31": 101}, standards="bvi")
    company.run().prices({"2024-05-31": 102})
    waiting = company.cli("figures", *MAY)
    assert (value(waiting), "wait for `fundperf run`: nav/0003.csv" in waiting.stderr) == (1, True)
    answers, funds = [], fundperf.Workspace(company.root)

    def command(*arguments):
        return fundperf_process(*arguments, "-w", company.root)

    def read():
        with pytest.warns(UserWarning, match="A run is at work"):
            frame = funds.figures(as_of="2024-05-31", standard="bvi", period="1M")
        return command("figures", *MAY), frame["value"][0], company.cli("restatements", "--format", "csv")

    def stay_until_read(task, done, total):
        """The new returns are stored by now. Each call of a run's progress lets readers in."""
        if task == "figures" and done == total and not answers:
            answers.append(readers.submit(read))
            with open_warehouse(company.workspace, write=True) as warehouse:
                assert warehouse.value("select max(cumulative) from history.returns") == pytest.approx(2)
                while wait(answers, timeout=0.05).not_done:
                    warehouse.let_readers_in()

    with ThreadPoolExecutor(1) as readers:
        run_pipeline(company.workspace, progress=stay_until_read)
    during, from_python, restated = answers[0].result()
    assert (value(during), round(from_python, 9), len(restated.stdout.splitlines())) == (1, 1, 1)
    assert during.stderr.strip() == "A run is at work. This answer is that of the last finished one."
    with open_warehouse(company.workspace):
        after = command("figures", *MAY)
    assert (value(after), after.stderr) == (2, "")

import traceback
from dataclasses import dataclass

import pytest

from fundperf_pipeline.feeds import validation
from fundperf_pipeline.feeds.registry import FEEDS
from fundperf_pipeline.feeds.rows import UNREAD, FileRefused
from fundperf_pipeline.reading import read_file
from fundperf_pipeline.settings.files import FileRule


@dataclass
class Read:
    rows: list
    problems: list

    def table(self, *columns):
        """The rows as tuples, with dates in ISO form."""
        cells = ([row.get(column) for column in columns] for row in self.rows)
        return [tuple(c.isoformat() if hasattr(c, "isoformat") else c for c in row) for row in cells]

    def column(self, name):
        return [cell for (cell,) in self.table(name)]

    @property
    def refused(self):
        return {problem.line: problem.message for problem in self.problems if problem.severity == "error"}

    @property
    def warnings(self):
        return " ".join(problem.message for problem in self.problems if problem.severity == "warning")


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Reads text or bytes as a delivery. A refusal that hides a fault in our own code fails the test."""
    path = tmp_path_factory.mktemp("reading") / "delivery"

    def read(content, feed="nav", name="prices.csv", validate=validation.validate, **rule):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            batches = list(read_file(path, f"{feed}/{name}", FEEDS[feed], FileRule(**rule), validate=validate))
        except FileRefused as refusal:
            cause = refusal.__cause__
            is_ours = cause and "fundperf_pipeline" in traceback.extract_tb(cause.__traceback__)[-1].filename
            if is_ours and isinstance(cause, TypeError | LookupError | AttributeError | NameError | ZeroDivisionError):
                raise cause from None
            raise
        rows = [row for batch in batches for row in batch.rows.to_pylist()]
        rows = [{name: cell for name, cell in row.items() if name != UNREAD} for row in rows]
        return Read(rows, [problem for batch in batches for problem in batch.problems])

    return read


@pytest.fixture(scope="session")
def refusal(read):
    def refusal(*arguments, **rule):
        with pytest.raises(FileRefused) as refused:
            read(*arguments, **rule)
        return str(refused.value)

    return refusal

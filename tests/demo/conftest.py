import pytest

from tests.commands import fundperf
from tests.company import Company


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """From its files to its factsheets, with nothing left out. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("the demo") / "fundperf-demo"
    done = fundperf("demo", folder)
    assert done.returncode == 0, done.stderr
    assert "SWISS-EQ-A" in done.stdout
    return Company(folder)

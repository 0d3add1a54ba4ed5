import pytest

from tests.intake.steps import opened


@pytest.fixture
def open_throughout(company):
    """Opening the warehouse takes as long as taking in a small file, so all steps of the test share one connection."""
    with opened(company) as warehouse:
        # Nothing reads the file afterwards.
        warehouse.run("pragma disable_checkpoint_on_shutdown")
        yield

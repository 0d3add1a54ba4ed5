import pytest

from fundperf_pipeline.publish import verification
from fundperf_pipeline.warehouse.workspace import Workspace
from tests.company import empty_warehouse


@pytest.fixture(autouse=True)
def _verifying_in_the_shared_empty_warehouse(monkeypatch):
    """`verify` lays an empty warehouse beside its evidence, unless one is there. That of the manual lays its own."""
    real = verification.gather_evidence

    def gather_evidence(warehouse, manifest, folder):
        Workspace(folder).warehouse.write_bytes(empty_warehouse())
        return real(warehouse, manifest, folder)

    monkeypatch.setattr(verification, "gather_evidence", gather_evidence)

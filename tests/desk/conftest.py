from unittest.mock import patch

import pytest
from argon2 import PasswordHasher, profiles

from fundperf_pipeline.desk import access, accounts
from tests.desk.funds import with_problems


@pytest.fixture(scope="session")
def troubled(tmp_path_factory):
    """Copy it before changing it."""
    return with_problems(tmp_path_factory.mktemp("troubled"))


@pytest.fixture
def quick_hashes():
    cheapest = PasswordHasher.from_parameters(profiles.CHEAPEST)
    with patch.object(accounts, "HASHER", cheapest), patch.object(access, "HASHER", cheapest):
        yield

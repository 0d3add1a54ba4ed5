"""What CI refuses to count as a passed test."""

TESTS = """
import pytest

def test_skips(): pytest.skip("no browser")

@pytest.mark.skipif(True, reason="no server")
def test_is_skipped(): pass

@pytest.mark.parametrize("case", [])
def test_has_no_case(case): pass

def test_loops_over_nothing():
    for row in []:
        assert row

def test_inner_loop_never_runs():
    for rows in ([], []):
        for row in rows:
            assert row

def test_all_of_nothing(): assert all(row for row in [])

def test_loops():
    for rows in ([], [1]):
        for row in rows:
            assert all([row])
"""


def test_a_skipped_test_fails_and_so_does_a_loop_over_nothing(pytester):
    pytester.makepyfile(TESTS)
    arguments = "-p", "tests.strictness", "-p", "no:cacheprovider", "--disable-plugin-autoload"
    pytester.runpytest_inprocess(*arguments).assert_outcomes(passed=4, skipped=3)
    pytester.runpytest_inprocess(*arguments, "--strict-tests").assert_outcomes(passed=1, failed=4, errors=2)

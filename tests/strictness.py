"""`--strict-tests`, which CI sets: a test fails if it is skipped, or if it loops over nothing.

That is a `for` in the test's own body whose block never ran, or an `all` of no element. Either would assert nothing.
"""

import ast
import builtins
import inspect
import sys

import pytest


def pytest_addoption(parser):
    parser.addoption("--strict-tests", action="store_true", help="fail a test that skips or loops over nothing")


def pytest_configure(config):
    if config.getoption("--strict-tests"):
        config.pluginmanager.register(Strict())


class Strict:
    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(self):
        return _not_skipped((yield))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self):
        return _not_skipped((yield))

    @pytest.hookimpl(wrapper=True)
    def pytest_pyfunc_call(self, pyfuncitem):
        function = pyfuncitem.function
        function = inspect.unwrap(getattr(getattr(function, "hypothesis", None), "inner_test", function))
        loops, reached = _loops_of(function), set()

        def note_line(frame, event, _):
            reached.add(frame.f_lineno)
            return note_line

        before = sys.gettrace()
        with pytest.MonkeyPatch.context() as patch:
            patch.setitem(function.__globals__, "all", _all_of_some)
            if loops:
                sys.settrace(lambda frame, *_: note_line if frame.f_code is function.__code__ else None)
            try:
                result = yield
            finally:
                sys.settrace(before)
        if empty := [line for line, block in loops.items() if line in reached and reached.isdisjoint(block)]:
            pytest.fail(f"The loop in line {empty[0]} had nothing to go through.", pytrace=False)
        return result


def _not_skipped(report):
    if report.skipped:
        report.outcome, report.longrepr = "failed", f"No test may be skipped here: {report.longrepr}"
    return report


def _all_of_some(elements):
    if not (elements := list(elements)):
        pytest.fail("all() had nothing to go through.")
    return builtins.all(elements)


def _loops_of(function):
    """Each loop's first line, and the lines of its block."""
    lines, first = inspect.getsourcelines(function)
    opening = "if True:\n" if lines[0].startswith(" ") else "\n"
    tree = ast.increment_lineno(ast.parse("".join([opening, *lines])), first - 2)
    loops = (node for node in ast.walk(tree) if isinstance(node, ast.For))
    return {loop.lineno: range(loop.body[0].lineno, loop.end_lineno + 1) for loop in loops}

"""The gate and the footnotes know a reason by its wording, which must stay that of the queries."""

import re
from pathlib import Path

import pytest

from fundperf_pipeline.publish.reasons import BY_NATURE, WORDINGS, kind_of
from fundperf_pipeline.publish.wording import PHRASES

FOLDERS = ("macros", "nav", "performance", "risk", "benchmark", "published")
QUERIES = [path for folder in FOLDERS for path in (Path(__file__).parents[2] / "sql" / folder).glob("*.sql")]
STATEMENTS = [re.sub(r"(?m)^\s*--.*", "", path.read_text(encoding="utf-8")) for path in QUERIES]


@pytest.mark.parametrize(("kind", "wording"), [(kind, each) for kind, some in WORDINGS.items() for each in some])
def test_a_query_still_gives_each_wording_and_readers_have_a_phrase_for_it(kind, wording):
    assert any(wording in statement for statement in STATEMENTS)
    assert kind_of(wording.replace("{}", "CHF")) == kind
    assert kind in PHRASES


def test_every_query_words_a_quarterly_class_alike():
    found = {
        text for statement in STATEMENTS for text in re.findall(r"(?:not follows then|withheld else) '(.*)'", statement)
    }
    assert found == set(WORDINGS["not_monthly"])


def test_a_fault_in_the_data_is_not_taken_for_a_ratio_over_zero():
    reason = "The distribution of 2024-03-13 was refused: its reinvestment_nav is zero."
    assert (kind_of(reason), re.search(BY_NATURE, reason)) == ("in_doubt", None)

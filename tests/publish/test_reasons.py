"""The gate and the factsheets know a reason by its code, and its wording decides nothing."""

from dataclasses import replace

from fundperf_pipeline.calculation.compute import quietly
from fundperf_pipeline.calculation.installation import open_warehouse
from fundperf_pipeline.publish.documents.composer import Composer
from fundperf_pipeline.publish.documents.factsheet import figures_in_full
from fundperf_pipeline.publish.documents.wording import PHRASES, Wording
from fundperf_pipeline.publish.release.gathering import gather
from fundperf_pipeline.standards.reasons import REASONS, reason_macros
from tests.publish.releases import AS_OF, ON


def test_readers_have_a_phrase_for_every_kind_of_reason():
    assert {reason.kind for reason in REASONS.values()} <= PHRASES.keys()


def test_rewording_the_reasons_changes_no_verdict_and_no_footnote(ruled, tmp_path, monkeypatch):
    """Those that hold a class back get the words of one that does not, and the other way round."""
    workspace = ruled.company.copy(tmp_path).workspace
    with open_warehouse(workspace, write=True) as warehouse:
        for code, reason in REASONS.items():
            sentence = "May has no price." if reason.by_nature else "The volatility is zero."
            monkeypatch.setitem(REASONS, code, replace(reason, sentence=sentence))
        warehouse.run(reason_macros())
        content = gather(warehouse, AS_OF, ON, quietly)

    assert set(content.figures["reason"].drop_null().to_pylist()) == {"May has no price.", "The volatility is zero."}
    before, after = (
        [(h.share_class, h.standard, h.rule) for h in v.held_back] for v in (ruled.outcome, content.verdict)
    )
    assert after == before
    [profile] = [each for each in content.profiles if each["share_class"] == "FLAT"]
    composer = Composer(content, profile, content.figures_of("FLAT"), Wording("en", 2))
    assert Wording("en", 2)("zero_divisor") in figures_in_full(composer, "r1", "FLAT", 100).notes

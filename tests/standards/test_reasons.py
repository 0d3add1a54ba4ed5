"""A reason is a code with arguments, and its sentence is made when it is read."""

import json
import re

from fundperf_pipeline.calculation.installation import macros
from fundperf_pipeline.standards.reasons import REASONS
from fundperf_pipeline.warehouse.models import models
from tests.intake.steps import opened


def test_each_stored_reason_has_a_code_and_a_whole_sentence(traced):
    rows = traced.query("select distinct reason_code, reason from bare_figures where value is null")
    assert len({row["reason_code"] for row in rows}) >= 4
    assert [row for row in rows if row["reason_code"] not in REASONS or re.search(r"[{}]|  ", row["reason"])] == []
    assert traced.query("from bare_figures where value is not null and reason_code is not null") == []


def test_a_reason_names_the_line_that_caused_it_and_keeps_a_name_as_text(company):
    name = '{day} "A"\\ {0}'
    company.add_class(name, {"2024-04-30": 100, "2024-05-02": 101, "2024-05-03": 10.1, "2024-05-31": 10.2})
    with opened(company):
        [figure] = company.run("performance").query(
            "from bare_figures where as_of = '2024-05-31' and standard = 'bvi' and metric = 'return' and period = '1M'"
        )
        [stored] = company.query("select distinct reason from figure_versions where period = '1M'")
    assert figure["reason_code"] == "missing_split"
    cause = "That looks like a slipped decimal point, or else a 1:10 split."
    assert figure["reason"] == f"The NAV of {name} falls from 101 to 10.1 on 2024-05-03. {cause}"
    assert json.loads(stored["reason"]).items() >= {"delivery_id": 2, "line": 4}.items()


def test_each_query_that_awaits_an_input_names_its_series_and_day():
    awaiting = "|".join(code for code, reason in REASONS.items() if reason.awaits)
    queries = "".join([macros(), *(model.text for model in models().values() if model.kind != "view")])
    given = re.findall(rf"because\(\s*(?:if\([^()]*?)?'({awaiting})'[^{{]*(\{{[^}}]*\}})", queries)
    assert len(given) >= 8
    assert [code for code, terms in given if "'series':" not in terms or "'day':" not in terms] == []

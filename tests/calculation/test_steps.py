import re

from fundperf_pipeline.calculation.steps import FIGURE_TABLES, single_figure_queries
from fundperf_pipeline.warehouse.bundle import sql_text


def test_every_query_of_long_figures_is_listed_with_the_classes_that_need_it():
    """One that is not listed would never run, and no figure would say so."""
    queries = {query for step in FIGURE_TABLES for query in single_figure_queries(step)}
    assert set(re.findall(r"'(\w+_figures)'", sql_text("store/single_sources"))) == queries

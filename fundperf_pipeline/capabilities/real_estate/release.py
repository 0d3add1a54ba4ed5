"""The ratios in the figures in full."""

from collections.abc import Iterator

from fundperf_pipeline.publish.documents.composer import Composer
from fundperf_pipeline.publish.documents.document import Table
from fundperf_pipeline.publish.documents.sections import financial_years, measures
from fundperf_pipeline.standards.catalogue import metrics_of


def ratios(composer: Composer) -> Iterator[Table]:
    metrics = metrics_of("property")
    for standard in composer.standards:
        caption = composer.words("property") + (f" ({standard.name})" if standard.like else "")
        years = financial_years(composer, standard, metrics)
        yield from composer.table(standard, caption, measures(composer, {}, *metrics), years)

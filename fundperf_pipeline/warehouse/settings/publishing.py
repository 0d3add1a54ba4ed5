"""`[publish]`: how releases look, and who lets them out."""

from fundperf_pipeline.warehouse.settings.section import Section


class Publishing(Section):
    """How releases look, and who lets them out."""

"""The audit workbook: a second calculation of a class's figures, in a spreadsheet."""

from fundperf_pipeline.tracing.audit.workbook import audit_workbook

__all__ = ["audit_workbook"]

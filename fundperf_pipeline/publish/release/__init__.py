"""A release's life: gathered, written, approved, corrected and verified."""

from fundperf_pipeline.publish.release.publishing import Outcome, approve, month_to_publish, preview, publish

__all__ = ["Outcome", "approve", "month_to_publish", "preview", "publish"]

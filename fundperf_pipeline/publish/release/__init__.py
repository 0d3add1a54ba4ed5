"""A release's life: gathered, written, approved and corrected."""

from fundperf_pipeline.publish.release.archive import month_to_publish
from fundperf_pipeline.publish.release.publishing import Outcome, approve, dry_run, publish

__all__ = ["Outcome", "approve", "dry_run", "month_to_publish", "publish"]

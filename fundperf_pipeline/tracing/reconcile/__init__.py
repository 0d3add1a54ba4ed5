"""Another system's figures beside ours."""

from fundperf_pipeline.tracing.reconcile.comparison import Comparison, reconcile

__all__ = ["Comparison", "reconcile"]

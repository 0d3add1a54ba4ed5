"""A fictional fund company, generated from a seed, beside the worked examples of SFAMA and BVI."""

from fundperf_pipeline.demo.folder import CORRECTION, closed_month_of, write_demo

__all__ = ["CORRECTION", "closed_month_of", "write_demo"]

"""One folder for each subject of the trade. Nothing imports them: registry.py finds their files by name."""

from fundperf_pipeline.registry import capability_folders

__path__ = list(map(str, capability_folders()))

"""The pipeline behind `fundperf`. Nothing in here is public API: import `fundperf` instead."""

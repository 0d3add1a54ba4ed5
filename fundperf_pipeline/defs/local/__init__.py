"""The embedded instance, `fundperf run` and `fundperf ui`."""

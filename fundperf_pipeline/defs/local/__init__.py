"""A workspace's own instance: its records of commands, and `fundperf ui`."""

"""A month's close: what is ready, what waits, what needs a decision, and which release is outdated."""

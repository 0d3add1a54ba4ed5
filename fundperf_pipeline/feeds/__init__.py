"""The feeds: what they hold, and how their rows are validated."""

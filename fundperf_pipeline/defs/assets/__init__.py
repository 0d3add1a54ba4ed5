"""The assets, from the feeds to the releases."""

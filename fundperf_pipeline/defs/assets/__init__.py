"""The assets, from the feeds to the releases. Each is made on demand, as a command needs only a few."""

"""The feeds: what they hold, how files are read, and how deliveries are stored."""

"""A release's life: gathered, written, approved and corrected."""

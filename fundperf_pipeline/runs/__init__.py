"""A run's life, from taking its turn to its summary. It needs no Dagster, which only reports on it."""

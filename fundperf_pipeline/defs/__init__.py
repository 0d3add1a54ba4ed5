"""Dagster definitions: the only code that imports Dagster."""

"""The assets' checks."""

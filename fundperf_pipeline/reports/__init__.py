"""What people and tools ask of a warehouse: figures, findings and status."""

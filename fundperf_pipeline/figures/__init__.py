"""What is stale, how a batch of figures is computed and stored, and how a figure is traced."""

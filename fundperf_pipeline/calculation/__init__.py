"""What is stale, and how a batch of figures is computed and stored."""

"""The first stage: a file's bytes as grids of cells, within limits."""

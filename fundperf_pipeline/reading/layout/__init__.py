"""The third stage: where the table lies in a grid, with its header, titles and footnotes."""

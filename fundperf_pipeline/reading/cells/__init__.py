"""The second stage: what one cell, or one column of cells, says: a date, a number or a word."""

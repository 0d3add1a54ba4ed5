"""Figures, returns and explanations as people read them in a terminal."""

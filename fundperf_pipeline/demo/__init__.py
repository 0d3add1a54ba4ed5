"""A fictional fund company, generated from a seed, beside the worked examples of SFAMA and BVI."""

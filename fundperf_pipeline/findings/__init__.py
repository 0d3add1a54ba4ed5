"""What is wrong with the data, or may be: the catalogue of causes, and the one reader of their cases."""

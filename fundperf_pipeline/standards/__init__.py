"""The standards, one file each, and the catalogues of metrics and reasons."""

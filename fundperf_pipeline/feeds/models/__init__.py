"""One Pandera model per feed. Its table, template, validation and page in the manual come from it."""

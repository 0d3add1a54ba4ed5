"""One module for each kind of page, with the actions of its forms."""

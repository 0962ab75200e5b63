"""A life estimate in words, pictures and a page."""

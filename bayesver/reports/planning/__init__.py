"""A test plan in words, pictures and a page."""

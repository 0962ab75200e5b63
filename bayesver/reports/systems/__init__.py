"""A system's bounds in words, pictures and a page."""

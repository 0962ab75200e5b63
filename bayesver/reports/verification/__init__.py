"""A verdict in words, pictures and a page."""

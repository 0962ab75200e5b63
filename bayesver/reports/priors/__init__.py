"""A mixture in words and a picture."""

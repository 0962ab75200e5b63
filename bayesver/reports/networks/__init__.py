"""What-ifs on a network in words, pictures and a page."""

"""A study in words, and its limit and target in pictures."""

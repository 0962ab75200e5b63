"""The picture of past programmes."""

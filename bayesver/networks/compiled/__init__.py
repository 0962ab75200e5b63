"""The compiled engine: a junction tree, built once, that answers many scenarios in each pass."""

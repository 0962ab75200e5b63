"""Mass functions and the rules that combine them. NumPy only."""

"""Discrete Bayesian networks, crisp or fuzzy."""

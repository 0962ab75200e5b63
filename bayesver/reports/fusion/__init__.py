"""Fused evidence in words, pictures and a page."""

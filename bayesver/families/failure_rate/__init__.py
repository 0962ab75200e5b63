"""Tests that count failures over a running time."""

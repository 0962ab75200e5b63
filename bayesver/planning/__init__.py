"""Test plans, each with its true risks."""

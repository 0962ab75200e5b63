"""Tests that time repairs, which are taken to be lognormal."""

"""Tests in which each trial passes or fails."""

"""The picture of a life test."""

"""From a study to its verdict."""

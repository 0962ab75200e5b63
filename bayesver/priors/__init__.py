"""From sources to one weighted prior."""

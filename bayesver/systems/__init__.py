"""System reliability from units that are known only as intervals with masses."""

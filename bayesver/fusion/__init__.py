"""Evidence fusion as a tool of its own."""

"""A structure made ready for numbers: independent modules, of which some are decision diagrams."""

"""Whether a report follows from the inputs inside it."""

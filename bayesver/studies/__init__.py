"""The checked study: a requirement, a test and prior sources."""

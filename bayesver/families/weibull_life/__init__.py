"""Lives that are Weibull with an assumed shape, so that failures come at a constant rate in a power of time."""

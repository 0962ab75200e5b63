"""What every package builds on: errors, notices, arrays, validation and the result base."""

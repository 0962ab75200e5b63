"""Decision rules. Each judges a test's record, and says how often it would accept."""

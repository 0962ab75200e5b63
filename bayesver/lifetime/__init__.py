"""Life in service, from failures in several test environments and an expert's rules for translating them."""

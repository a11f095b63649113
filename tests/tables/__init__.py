"""Facts from tables."""

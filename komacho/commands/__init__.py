"""Use cases that decide what to record."""

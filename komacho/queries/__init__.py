"""Use cases that answer from projections, and record nothing."""

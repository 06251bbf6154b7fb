"""Typed, immutable events. `domain.catalogue` lists them all."""

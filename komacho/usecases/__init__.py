"""The use cases that make up `Ledger`, by subject."""

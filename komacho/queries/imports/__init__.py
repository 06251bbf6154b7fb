"""What an import changed, the imports of a ledger, and the mappings that it remembers."""

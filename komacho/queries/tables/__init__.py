"""The ledger as the tables that a clerk fills in: what stands in each, and what is missing."""

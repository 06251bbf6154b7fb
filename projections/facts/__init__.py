"""The ledger as of a position: its records, contracts and fleet."""

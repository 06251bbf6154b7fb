"""Folds over events: facts as of a position, statements, registers, balances and diffs."""

"""Folds over events: facts as of a position, statements, registers, balances and diffs."""

from domain.basics.words import add_words

add_words(__name__)

"""The store, and every file format that is read or written."""

from domain.basics.words import add_words

add_words(__name__)

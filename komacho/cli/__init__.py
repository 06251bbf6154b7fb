"""The commands, in the groups that `komacho --help` shows."""

from komacho.cli import (
    bank,
    books,
    cash,
    disputes,
    documents,
    evidence,
    importing,
    mending,
    operating,
    settling,
    tender,
)

GROUPS = [
    each.commands
    for each in (importing, settling, mending, disputes, evidence, documents, cash, bank, books, tender, operating)
]

"""The commands, in the groups that `komacho --help` shows."""

from komacho.cli import (
    approvals,
    bank,
    books,
    cash,
    contracts,
    disputes,
    documents,
    evidence,
    forms,
    importing,
    mending,
    moments,
    operating,
    originals,
    settling,
    tables,
    tender,
)

GROUPS = [
    each.commands
    for each in (
        importing,
        tables,
        contracts,
        forms,
        settling,
        approvals,
        mending,
        disputes,
        moments,
        originals,
        evidence,
        documents,
        cash,
        bank,
        books,
        tender,
        operating,
    )
]

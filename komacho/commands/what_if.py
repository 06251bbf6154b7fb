"""An import that is only rehearsed, and what it would be worth."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from adapters.files.options import Options
from adapters.store.rehearsal import Rehearsal
from domain.settlement.statement import Statement
from komacho.arguments import FilePath, contract_months
from komacho.commands.importing import refuse_faults
from komacho.commands.intake.intake import Intake
from komacho.commands.intake.old_files import OldFiles
from komacho.queries.imports.mappings import remembered
from komacho.session import Session
from projections.facts.contracts import contract_of, find_contract
from projections.facts.forms import own_form
from projections.settlement.monthly_charges import LineChange, line_changes, net_of, state_of, statements


@dataclass(frozen=True)
class WhatIf:
    """`difference` is from the ledger as it stands, in what the provider or seller receives."""

    contract: str
    statements: tuple[Statement, ...]
    before: int
    after: int
    difference: int
    complete: bool
    lines: tuple[LineChange, ...]


def what_if(
    session: Session, contract: str, months: str, paths: Sequence[FilePath], chosen: dict[str, str], options: Options
) -> WhatIf:
    reader = session.reader()
    book = Rehearsal(reader, session.actor, "what-if")
    if paths:
        from adapters.files.batch import batch

        with batch(options) as files:
            given, forms = [Path(path) for path in paths], partial(own_form, reader.facts())
            files.read(given, session.advance("reading"), forms, remembered(session))
            refuse_faults(files.faults)
            intake = Intake(book, files.faults, files.notices, OldFiles(book, {}, again=True))
            intake.take(files.spool)
            intake.judge()
            refuse_faults(files.faults)
    facts = book.facts()
    # The files may end the contract, and what that takes away is the very question.
    terms = reader.facts() if find_contract(reader.facts(), contract) else facts
    found = contract_of(facts, contract, chosen)
    _, listed = contract_months(terms, contract, months, or_issued=True)
    before, after = state_of(reader.facts(), found.id, listed), state_of(facts, found.id, listed, readings=chosen)
    was, now, lines = net_of(before.amounts), net_of(after.amounts), line_changes(before.amounts, after.amounts)
    return WhatIf(
        found.id, tuple(statements(found, listed)), was, now, now - was, not before.withheld | after.withheld, lines
    )

"""Checks that the events still give each issued document, and the digest of all figures."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import sha256

from domain.basics.messages import Message
from domain.events.base import Recorded
from domain.events.documents import DocumentIssued
from domain.settlement.statement import Statement
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import find_contract
from projections.invoices.reissues import figures
from projections.settlement.monthly_charges import statements


@dataclass
class DocumentAudit:
    checked: int = 0
    faults: list[Message] = field(default_factory=list)
    # Issued under an earlier version of the rules, which gave other figures. That is not tampering.
    rule_changes: list[Message] = field(default_factory=list)

    def check(self, facts: FactsAsOf, documents: Iterable[Recorded[DocumentIssued]]) -> None:
        """Each is computed again at its own position, with the holidays that it kept."""
        batches: defaultdict[tuple[str, int], list[DocumentIssued]] = defaultdict(list)
        for recorded in documents:
            batches[recorded.event.contract, min(recorded.event.computed_at, recorded.position)].append(recorded.event)
        for (contract_id, position), batch in batches.items():
            holidays = {year: days for document in batch for year, days in document.holidays.items()}
            contract = find_contract(facts.as_of(position), contract_id, holidays=holidays)
            computed = statements(contract, sorted({document.month for document in batch})) if contract else []
            now = {(each.month, d.category, d.payer): d for each in computed for d in each.documents}
            for document in batch:
                self.checked += 1
                again = now.get((document.month, document.category, document.payer))
                if figures(document) == figures(again) and (document.lines or not document.total):
                    continue
                values = {"number": document.number, "issued": document.total, "now": again.total if again else 0}
                if contract and 1 <= document.rule_version < contract.form.rule_version:
                    versions = {"old": document.rule_version, "new": contract.form.rule_version}
                    self.rule_changes.append(Message("store.rule_changed", **values, **versions))
                else:
                    self.faults.append(Message("store.document_differs", **values))


def figures_text(statement: Statement) -> str:
    """Every figure of a statement, in a spelling that no machine, locale or order of import changes."""
    rows: list[tuple[object, ...]] = [(statement.contract, statement.month, statement.complete)]
    rows += sorted((each.category, each.charge, each.payer, each.amount, each.business_tax) for each in statement.lines)
    rows += sorted((d.category, d.payer, d.payee, d.net, d.consumption_tax, d.total) for d in statement.documents)
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


def digest(texts: Iterable[str]) -> str:
    return sha256("".join(texts).encode()).hexdigest()

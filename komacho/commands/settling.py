"""Statements, their issue, and their recalculation."""

from collections.abc import Collection
from dataclasses import dataclass

from adapters.store.rehearsal import Rehearsal
from adapters.store.writer import Writer
from domain.basics.time import Month
from domain.contract_terms import ContractTerms
from domain.events.cash import Carry
from domain.events.documents import DocumentIssued
from domain.messages import Message, Refusal
from domain.settlement.statement import Statement
from komacho.arguments import AsOf, Base, Day, contract_months, day_of, stated
from komacho.commands.cash_rules import carries
from komacho.commands.issuing import Issuing
from komacho.queries.survey import survey
from projections.audit.attribution import Diff
from projections.audit.documents import digest
from projections.cash.accounts import accounts_of
from projections.facts.contracts import contract_of
from projections.invoices.status import ContractStatus, contract_status
from projections.settlement.explanation import Step, step_of
from projections.settlement.monthly_charges import statements


@dataclass(frozen=True)
class Statements:
    contract: str
    form: str
    position: int
    statements: tuple[Statement, ...]


@dataclass(frozen=True)
class Issued:
    """In a dry run the numbers are placeholders, and `position` is the one to confirm against."""

    contract: str
    issued: tuple[DocumentIssued, ...]
    carried: tuple[Carry, ...]
    notices: tuple[Message, ...]
    position: int
    dry_run: bool


@dataclass(frozen=True)
class Reissued:
    reissued: tuple[DocumentIssued, ...]
    carried: tuple[Carry, ...]
    # For each contract with a re-issue: what moved its figures.
    attribution: tuple[Diff, ...]
    position: int
    dry_run: bool
    # Of a fleet-wide run: of the figures of every issued month.
    digest: str | None = None


@dataclass(frozen=True)
class Status:
    position: int
    contracts: tuple[ContractStatus, ...]


@dataclass(frozen=True)
class MonthPrices:
    month: Month
    prices: tuple[Step, ...]
    gaps: tuple[Message, ...]


@dataclass(frozen=True)
class UnitPrices:
    contract: str
    months: tuple[MonthPrices, ...]


def _issuing(book: Writer | Rehearsal, contract: str, on: Day) -> Issuing:
    facts = book.facts()
    return Issuing(facts, contract_of(facts, contract), day_of(on), book.document_numbers())


def _record(book: Writer | Rehearsal, issuing: Issuing, unchanged_since: int | None) -> list[Carry]:
    facts = issuing.facts
    if unchanged_since is not None:
        later = [
            each.position
            for stream in list(facts.touched)
            for each in facts.read(stream)
            if each.position > unchanged_since
        ]
        if later:
            raise Refusal(Message("ledger.changed_since", position=unchanged_since, changed=min(later)))
    carried = (
        list(carries(accounts_of(facts, issuing.contract, issuing.documents), issuing.on)) if issuing.documents else []
    )
    book.append([*issuing.events, *carried])
    return carried


class Settling(Base):
    def statement(self, contract: str, months: str, *, as_of: AsOf = None) -> Statements:
        """Computes, and records nothing. A month with a gap comes back incomplete."""
        facts = self._facts(as_of)
        found, listed = contract_months(facts, contract, months)
        return Statements(found.id, found.form.name, facts.position, tuple(statements(found, listed)))

    def issue(
        self,
        contract: str,
        months: str,
        *,
        on: Day,
        category: str | None = None,
        dry_run: bool = False,
        unchanged_since: int | None = None,
    ) -> Issued:
        """Numbers and records the documents. `unchanged_since` refuses if their facts changed after that position."""
        with self._book("issue", dry_run) as book:
            issuing = _issuing(book, contract, on)
            issuing.issue(contract_months(issuing.facts, contract, months)[1], category)
            carried = _record(book, issuing, unchanged_since)
            return Issued(
                issuing.contract.id,
                tuple(issuing.documents),
                tuple(carried),
                tuple(issuing.notices),
                book.position,
                dry_run,
            )

    def recalc(
        self, contract: str, *, on: Day, reason: str, dry_run: bool = False, unchanged_since: int | None = None
    ) -> Reissued:
        """Re-issues each issued document whose lines changed, and records what changed them."""
        return self._recalc([contract], on, reason, dry_run, unchanged_since, None)

    def recalc_all(
        self, *, on: Day, reason: str, dry_run: bool = False, workers: int | None = 1, scheduler: str | None = None
    ) -> Reissued:
        """The workers find the stale contracts. Those are then recalculated here, under the lock, all or nothing."""
        on, reason = day_of(on), stated(reason, "reason")
        found = survey(
            self._location, self._application.reader(), "issued", workers, scheduler, self._advance("computing")
        )
        stale = [each.contract for each in found if each.is_stale]
        return self._recalc(stale, on, reason, dry_run, None, digest(each.figures for each in found))

    def _recalc(
        self,
        contracts: Collection[str],
        on: Day,
        reason: str,
        dry_run: bool,
        unchanged_since: int | None,
        figures: str | None,
    ) -> Reissued:
        documents, carried, diffs = list[DocumentIssued](), list[Carry](), []
        with self._book(reason, dry_run) as book:
            for done, contract in enumerate(contracts):
                self._advance("recording")(done, len(contracts))
                issuing = _issuing(book, contract, on)
                diff = issuing.recalculate(stated(reason, "reason"))
                carried += _record(book, issuing, unchanged_since)
                documents += issuing.documents
                diffs += [diff] if issuing.documents else []
            return Reissued(tuple(documents), tuple(carried), tuple(diffs), book.position, dry_run, figures)

    def contracts(self) -> list[str]:
        return self._facts().subjects(ContractTerms) if self.exists() else []

    def status(self, *contracts: str, as_of: AsOf = None) -> Status:
        """Where each month stands, of the named contracts or of all."""
        reader, facts, found = self._application.reader(), self._facts(as_of), []
        names = contracts or [name for name in facts.subjects(ContractTerms) if facts.records(ContractTerms, name)]
        for done, name in enumerate(names):
            self._advance("computing")(done, len(names))
            own = reader.facts(facts.position)
            found.append(contract_status(own, contract_of(own, name)))
        return Status(facts.position, tuple(found))

    def prices(self, contract: str, months: str, *, as_of: AsOf = None) -> UnitPrices:
        """A wholesale contract's unit prices, with their workings."""
        found, listed = contract_months(self._facts(as_of), contract, months)
        if found.unit_prices(listed[0]) is None:
            raise Refusal(Message("tender.not_wholesale", contract=found.id))
        return UnitPrices(
            found.id,
            tuple(
                MonthPrices(
                    each.month,
                    tuple(step_of(price, None) for price in found.unit_prices(each.month) or ()),
                    tuple(gap.message for gap in each.gaps),
                )
                for each in statements(found, listed)
            ),
        )

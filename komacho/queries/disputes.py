"""Explaining a figure, attributing a change, and answering the counterparty."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from adapters.store.rehearsal import Rehearsal
from domain.basics.names import fold_id, suggestion
from domain.basics.time import Month
from domain.events.documents import DisputeStep
from domain.messages import Message, Refusal, refuse_if
from domain.settlement.statement import Statement
from komacho.arguments import (
    AsOf,
    Base,
    Day,
    FilePath,
    contract_months,
    day_of,
    document_of,
    one_of,
    parse_months,
    position_of,
    stated,
)
from komacho.commands.importing import refuse_faults
from komacho.commands.intake.intake import Intake
from projections.audit.attribution import Diff, between, since_issue
from projections.audit.disputes import Dispute, check_step, dispute_of
from projections.audit.readings import ReadingWorth, reading_worths
from projections.audit.reconciliation import Reconciliation, reconcile
from projections.facts.contracts import contract_of, find_contract
from projections.facts.months import closed_months, months_of
from projections.invoices.reissues import figures
from projections.settlement.explanation import Explanation, Focus, step_of, summary_of
from projections.settlement.monthly_charges import LineChange, line_changes, net_of, state_of, statements
from projections.settlement.profile import Profile, profile_of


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


@dataclass(frozen=True)
class Readings:
    contract: str
    readings: tuple[ReadingWorth, ...]


def _one_month(months: Sequence[Month]) -> Month:
    if len(months) > 1:
        raise Refusal(Message("ledger.one_month"))
    return months[0]


class Disputes(Base):
    def explain(
        self,
        subject: str,
        month: str | None = None,
        *,
        category: str | None = None,
        charge: str | None = None,
        unit: str | None = None,
        day: Day | None = None,
        slot: int | None = None,
        depth: int | None = 2,
        as_of: AsOf = None,
    ) -> Explanation:
        """Of a contract's month, or of a document by its number alone, as it was computed at its issue.

        `depth` counts levels below each document, or below the unit, day or slot that is asked for. None: all.
        """
        reader, issued = self._application.reader(), None
        if month is None:
            if find_contract(reader.facts(), subject):
                raise Refusal(Message("ledger.one_month"))
            issued = document_of(reader, subject)
            facts = reader.facts(issued.computed_at if as_of is None else position_of(reader, as_of))
            contract = find_contract(facts, issued.contract, holidays=issued.holidays) or contract_of(
                facts, issued.contract
            )
            months = [issued.month]
        else:
            facts = reader.facts(position_of(reader, as_of))
            contract, months = contract_months(facts, subject, month)
        (statement,) = statements(contract, [_one_month(months)])
        for name, asked, known in (
            ("category", category, contract.form.categories),
            ("charge", charge, [line.charge for line in statement.lines]),
            ("unit", unit and fold_id(unit), [each.id for each in contract.terms.unit_list]),
            ("slot", slot and str(slot), [str(number) for number in range(1, 49)]),
        ):
            if asked is not None and asked not in known:
                raise Refusal(
                    Message("ledger.not_in_statement", name=name, value=asked, hint=suggestion(str(asked), known))
                )
        documents = [
            each
            for each in statement.documents
            if category in (None, each.category)
            and (not issued or (each.category, each.payer) == (issued.category, issued.payer))
        ]
        lines = [line for each in documents for line in each.lines if charge in (None, line.charge)]
        focus = Focus(unit and fold_id(unit), None if day is None else day_of(day), slot)
        roots = [line.working for line in lines] if charge else [each.working for each in documents]
        summary = list(summary_of(statement, lines))
        if issued and figures(issued) != figures(next(iter(documents), None)):
            summary.insert(0, Message("evidence.not_as_issued", number=issued.number, total=issued.total))
        if not contract.settles(statement.month):
            summary.append(Message("evidence.ended_before", ended=contract.last_day_of(None)))
        if issued and issued.reason:
            summary.append(
                Message("evidence.reissued", replaces=issued.replaces, yen=issued.difference, reason=issued.reason)
            )
        return Explanation(
            contract.id,
            contract.form.title,
            statement.month,
            facts.position,
            issued.number if issued else None,
            tuple(summary),
            tuple(step_of(root, depth, focus) for root in roots if focus.leads_to(root)),
            tuple(step_of(each, None) for each in statement.figures),
            tuple(step_of(each, depth) for each in statement.remarks if focus.admits(each)),
        )

    def profile(self, contract: str, month: str, *, unit: str | None = None, as_of: AsOf = None) -> Profile:
        """One unit's month slot by slot: plan, meter, dispatches, outages, yen and gaps."""
        found, months = contract_months(self._facts(as_of), contract, month)
        return profile_of(found, statements(found, [_one_month(months)])[0], unit and fold_id(unit))

    def diff(self, contract: str, months: str, *, since: AsOf = None, to: AsOf = None) -> Diff:
        """What changed from the position `since`, or else from the issued documents, and which facts moved each yen."""
        reader = self._application.reader()
        facts = reader.facts(position_of(reader, to))
        try:
            found, listed = contract_months(facts, contract, months, or_issued=True)
        except Refusal:
            # An ending since then may have taken the month out of the term, which is a change like any other.
            if since is None:
                raise
            found, listed = contract_months(
                facts.as_of(min(facts.position, position_of(reader, since))), contract, months
            )
        if since is None:
            if set(closed_months(facts, found.id)).isdisjoint(listed):
                raise Refusal(Message("ledger.nothing_issued", months=months))
            return since_issue(facts, found.id, listed)
        if (start := position_of(reader, since)) > facts.position:
            raise Refusal(Message("ledger.from_after_to", start=start, end=facts.position))
        return between(facts, found.id, listed, start)

    def what_if(
        self, contract: str, months: str, *paths: FilePath, readings: Mapping[str, str] | None = None
    ) -> WhatIf:
        """The statements with more files or other readings laid over the ledger. Nothing is recorded."""
        reader = self._application.reader()
        book = Rehearsal(reader, self.actor, "what-if")
        if paths:
            from adapters.files.batch import batch

            with batch() as files:
                files.read([Path(path) for path in paths], self._advance("reading"))
                refuse_faults(files.faults)
                intake = Intake(book, files.faults, files.notices)
                intake.take(files.spool)
                intake.judge()
                refuse_faults(files.faults)
        facts, chosen = book.facts(), dict(readings or {})
        # The files may end the contract, and what that takes away is the very question.
        terms = reader.facts() if find_contract(reader.facts(), contract) else facts
        found, listed = (
            contract_of(facts, contract, chosen),
            contract_months(terms, contract, months, or_issued=True)[1],
        )
        before, after = state_of(reader.facts(), found.id, listed), state_of(facts, found.id, listed, readings=chosen)
        was, now, lines = net_of(before.amounts), net_of(after.amounts), line_changes(before.amounts, after.amounts)
        return WhatIf(
            found.id, tuple(statements(found, listed)), was, now, now - was, not before.withheld | after.withheld, lines
        )

    def readings(self, contract: str, months: str | None = None, *, as_of: AsOf = None) -> Readings:
        """Each reading of the contract, with what its alternative is worth over the months (default: the term)."""
        facts = self._facts(as_of)
        found = contract_of(facts, contract)
        listed = months_of(facts, found) if months is None else contract_months(facts, contract, months)[1]
        return Readings(found.id, tuple(reading_worths(facts, found, listed)))

    def reconcile(
        self, contract: str, path: FilePath, *, months: str | None = None, as_of: AsOf = None
    ) -> Reconciliation:
        """Holds the counterparty's statement against ours. `months` leaves out the file's other months."""
        from adapters.files.billed import read_billed

        facts = self._facts(as_of)
        found = contract_of(facts, contract)
        rows = read_billed(Path(path), found.form)
        listed = sorted({row.month for row in rows}) if months is None else parse_months(months)
        if not (rows := [row for row in rows if row.month in listed]):
            raise Refusal(Message("evidence.no_billed_rows", months=months))
        computed = statements(
            found, [contract_months(facts, contract, month, or_issued=True)[1][0] for month in listed]
        )
        refuse_if(
            Message("evidence.cannot_reconcile", month=each.month, gap=each.gaps[0].message)
            for each in computed
            if each.gaps
        )
        return reconcile(facts, found, computed, rows)

    def dispute(
        self,
        contract: str,
        month: str,
        step: Literal["opened", "answered", "closed"],
        *,
        note: str,
        on: Day | None = None,
        claimed_yen: int | None = None,
    ) -> Dispute:
        """Records one step of the dispute over a month."""
        one_of("step", step, ("opened", "answered", "closed"))
        with self._writer(stated(note, "note")) as writer:
            found, months = contract_of(writer.facts(), contract), parse_months(month)
            if step == "opened":
                contract_months(writer.facts(), contract, month, or_issued=True)
            event = DisputeStep(
                contract=found.id,
                month=_one_month(months),
                on=day_of(on),
                step=step,
                note=stated(note, "note"),
                claimed_yen=claimed_yen,
            )
            check_step(dispute_of(writer.facts(), found.id, event.month), event)
            writer.append([event])
            recorded = dispute_of(writer.facts(), found.id, event.month)
            assert recorded is not None
            return recorded

    def disputes(self, contract: str | None = None) -> list[Dispute]:
        facts = self._facts()
        streams = facts.source.streams(
            DisputeStep.TYPE, None if contract is None else [contract_of(facts, contract).id]
        )
        return [found for each in sorted(streams) if (found := dispute_of(facts, each.subject, Month(each.period)))]

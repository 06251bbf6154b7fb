"""Checks that a new fact fits the contract, auction or document that it names."""

from collections.abc import Callable, Iterable, Iterator

from adapters.files.fields import fields_of
from domain.basics.messages import Message, term
from domain.basics.names import suggestion
from domain.basics.time import Month
from domain.contract_terms import Amendment
from domain.events.base import Event
from domain.events.cash import CashRecord
from domain.events.contract import AgreedCost, Demand, Ending
from domain.events.documents import DocumentIssued
from domain.events.series import Schedule
from domain.settlement.agreed import cost_fault
from domain.settlement.calendar import Calendar
from domain.settlement.contract import Contract
from domain.wholesale.auction import Auction, Bid
from domain.wholesale.bids import bid_faults
from domain.wholesale.events import CertificateDelivery
from komacho.commands.cash_rules import cash_faults
from projections.facts.as_of import FactsAsOf
from projections.facts.fleet import Fleet
from projections.facts.months import runs_on
from projections.facts.rounds import Round


def _in_words(kind: type[Event], name: str, value: str, known: Iterable[str]) -> dict[str, object]:
    field = fields_of(kind)[name]
    return {"key": field.heading, "value": field.spelling(value), "known": [field.spelling(each) for each in known]}


def _contract_faults(contract: Contract, event: Event) -> Iterator[Message]:
    form = contract.form
    if type(event) not in form.fact_kinds:
        yield Message("record.kind_not_in_form", kind=term(event.TYPE), contract=contract.id, form=form.name)
    if isinstance(event, AgreedCost) and (fault := cost_fault(contract, event)):
        yield fault
    if isinstance(event, AgreedCost | CertificateDelivery):
        first = min(contract.first_month, Month.of(contract.first_day))
        if not first <= event.month <= Month.of(contract.expires_on):
            yield Message(
                "ledger.outside_term", month=event.month, contract=contract.id, first=first, last=contract.last_month
            )
    if isinstance(event, Demand) and event.demanded_by not in contract.parties_on(event.demanded_on):
        yield Message(
            "terms.unknown_value",
            **_in_words(Demand, "demanded_by", event.demanded_by, contract.parties_on(event.demanded_on)),
        )
    if isinstance(event, Ending):
        units, causes = contract.unit_ids, ["agreed", form.supplier, form.customer]
        if event.unit is not None and event.unit not in units:
            yield Message(
                "record.unit_not_in_contract", unit=event.unit, contract=contract.id, hint=suggestion(event.unit, units)
            )
        if event.cause not in causes and not (event.cause == "not_concluded" and form.may_lapse):
            yield Message("terms.unknown_value", **_in_words(Ending, "cause", event.cause, causes))
        if event.ended_on > contract.expires_on:
            yield Message("record.ending_after_term", ended=event.ended_on, expires=contract.expires_on)


def _amendment_faults(contract: Contract, amendment: Amendment) -> Iterator[Message]:
    if amendment.terms.form == contract.form.name:
        yield from contract.amendment_faults(amendment.terms)
    if contract.last_day_of(None) < amendment.effective_from <= contract.expires_on:
        yield _outside_term(contract, amendment)


def _outside_term(contract: Contract, amendment: Amendment) -> Message:
    last = "" if runs_on(contract) else contract.last_day_of(None)
    return Message(
        "record.amendment_outside_term",
        on=amendment.effective_from,
        contract=contract.id,
        first=contract.first_day,
        last=last,
    )


def _misfits(contract: Contract, facts: FactsAsOf) -> Iterator[tuple[int, Message]]:
    """Of every amendment, since a correction of the first terms can leave an earlier one behind."""
    for recorded in facts.records(Amendment, contract.id):
        amendment, position = recorded.event, max(recorded.position, contract.source.position)
        if amendment.terms.form != contract.form.name:
            yield (
                position,
                Message("record.amendment_of_other_form", on=amendment.effective_from, form=contract.form.name),
            )
        elif not contract.first_day <= amendment.effective_from <= contract.expires_on:
            yield position, _outside_term(contract, amendment)


class References:
    """`facts` already include the import."""

    def __init__(self, facts: FactsAsOf, find_document: Callable[[str], DocumentIssued | None], fleet: Fleet) -> None:
        self._facts, self._find_document, self.fleet = facts, find_document, fleet
        self._bid_ids: set[str] | None = None

    def faults(self, event: Event) -> Iterator[Message]:
        subject = event.stream.subject
        if isinstance(event, CashRecord):
            yield from cash_faults(self._facts, event, self._find_document)
        elif isinstance(event, Bid):
            if not self._facts.records(Auction, subject):
                yield Message(
                    "tender.unknown_auction", auction=subject, hint=suggestion(subject, self._facts.subjects(Auction))
                )
            elif Round(self._facts, subject).settled:
                yield Message("tender.result_is_final", auction=subject)
        elif contract := self.fleet.contracts.get(subject):
            if isinstance(event, Amendment):
                yield from _amendment_faults(contract, event)
            else:
                yield from _contract_faults(contract, event)
        elif not self._needs_no_contract(event):
            yield Message("ledger.unknown_contract", contract=subject, hint=suggestion(subject, self.fleet.contracts))

    def _needs_no_contract(self, event: Event) -> bool:
        """A bid's pattern, or the ending of a contract that is not in the ledger and that one of ours depends on."""
        if isinstance(event, Ending):
            return any(event.contract in each.linked_contracts for each in self.fleet.contracts.values())
        return isinstance(event, Schedule) and event.subject in self._bids()

    def _bids(self) -> set[str]:
        if self._bid_ids is None:
            self._bid_ids = {each.event.bid_id for each in self._facts.all_records(Bid)}
        return self._bid_ids

    def joint_faults(self, contracts: set[str], auctions: set[str]) -> Iterator[tuple[int, Message]]:
        """Of facts that are wrong only together, each with a position."""
        yield from self.fleet.alias_faults()
        for contract in (self.fleet.contracts[each] for each in sorted(contracts) if each in self.fleet.contracts):
            yield from contract.fact_faults()
            yield from _misfits(contract, self._facts)
        for each in (Round(self._facts, name) for name in sorted(auctions) if self._facts.records(Auction, name)):
            bids = self._facts.records(Bid, each.id)
            yield from bid_faults(each.form.tender, each.auction, bids, each.year, Calendar(self._facts))

"""What is owed and what falls due."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id
from domain.events.cash import CashRecord
from domain.events.documents import DocumentCancelled, DocumentIssued, Due
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from komacho.arguments import day_of, document_of, names_party
from komacho.session import Session
from projections.cash.accounts import Account, accounts_of
from projections.cash.balances import Balance, DocumentBalance, Happening, balance, document_balance, dues_of, life
from projections.cash.deadlines import Deadline, deadlines
from projections.cash.dealings import standing_of, standings_of
from projections.cash.room import Room
from projections.cash.set_offs import PossibleSetOff, possible_set_offs
from projections.cash.standing import Standing
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_ids, contract_of

_MOST_WEEKS = 104


@dataclass(frozen=True)
class Effect:
    """What is owed on a document at the end of a record's day, without the record and with it."""

    number: str
    before: int
    after: int


@dataclass(frozen=True)
class Entered:
    """What a command recorded, or in a dry run would record. A step has no `yen`."""

    position: int
    yen: int | None
    effects: tuple[Effect, ...]
    dry_run: bool


@dataclass(frozen=True)
class DocumentLife:
    """A document together with those that it replaced or that replaced it."""

    on: date
    balance: DocumentBalance
    documents: tuple[DocumentIssued, ...]
    happenings: tuple[Happening, ...]
    cancellations: tuple[DocumentCancelled, ...]
    # What is open, by due date. A negative amount is a refund.
    dues: tuple[Due, ...]
    notices: tuple[Message, ...] = ()
    # None where it was only read, or the same was recorded before.
    entered: Entered | None = None


def _each_contract(reader: Reader, named: Sequence[str]) -> Iterator[tuple[FactsAsOf, Contract]]:
    """Those named, or all. Each has facts of its own, so that memory does not grow with the fleet."""
    for name in dict.fromkeys(map(fold_id, named)) or contract_ids(reader.facts()):
        facts = reader.facts()
        yield facts, contract_of(facts, name)


def accounts_beside(facts: FactsAsOf, document: DocumentIssued, without: CashRecord | None = None) -> list[Account]:
    return accounts_of(facts, contract_of(facts, document.contract), without=without)


def life_on(facts: FactsAsOf, document: DocumentIssued, day: date | None) -> DocumentLife:
    """By default today, or on the day of its last movement if that is later."""
    accounts = accounts_beside(facts, document)
    account = next(each for each in accounts if each.has(document.number))
    days = [change.on for change in account.changes]
    if day is None:
        steps = (step.on for step in account.steps.values() if step.step != "due")
        day = max([day_of(None), *days, *(each.on for each in account.cash), *steps])
    standing = standing_of(accounts, document.number, max([day, *days[:1]]))
    return DocumentLife(
        standing.day,
        document_balance(standing),
        tuple(account.documents),
        tuple(life(standing)),
        tuple(account.cancellations.values()),
        dues_of(standing),
    )


def document_life(session: Session, number: str, on: date | None) -> DocumentLife:
    reader = session.reader()
    return life_on(reader.facts(), document_of(reader, number), on)


def each_contracts_accounts(session: Session, contracts: Sequence[str]) -> Iterator[list[Account]]:
    return (accounts_of(facts, contract) for facts, contract in _each_contract(session.reader(), contracts))


def standings_on(session: Session, contracts: Sequence[str], day: date) -> Iterator[Standing]:
    for accounts in each_contracts_accounts(session, contracts):
        yield from (each for each in standings_of(accounts, day) if each.account.has_begun(day))


def balance_on(session: Session, contracts: Sequence[str], day: date, counterparty: str | None) -> Balance:
    standings = standings_on(session, contracts, day)
    return balance(day, [each for each in standings if names_party(each.document, counterparty)])


def set_offs_on(session: Session, contracts: Sequence[str], day: date, number: str | None) -> list[PossibleSetOff]:
    wanted, rooms = number and document_of(session.reader(), number).number, list[Room]()
    for facts, contract in _each_contract(session.reader(), contracts):
        if contract.form.payment.set_off_charges:
            accounts = accounts_of(facts, contract)
            rooms += [Room(accounts, each) for each in standings_of(accounts, day)]
    return list(possible_set_offs(rooms, wanted))


def deadlines_from(session: Session, contracts: Sequence[str], first: date, weeks: int) -> list[Deadline]:
    reader, found = session.reader(), list[Deadline]()
    if not 1 <= weeks <= _MOST_WEEKS:
        raise Refusal(Message("cash.bad_weeks", most=_MOST_WEEKS))
    for facts, contract in _each_contract(reader, contracts):
        found += deadlines(facts, contract, accounts_of(facts, contract), first, first + 7 * weeks * DAY)
    return sorted(found, key=lambda each: (each.at, each.contract))

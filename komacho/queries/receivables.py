"""What is owed and what falls due."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id
from domain.events.documents import DocumentIssued
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from komacho.arguments import day_of, document_of, names_party
from komacho.session import Session
from projections.cash.accounts import Account, Standing, accounts_of
from projections.cash.balances import Balance, DocumentBalance, Happening, balance, document_balance, life
from projections.cash.deadlines import Deadline, deadlines
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_ids, contract_of

_MOST_WEEKS = 104


@dataclass(frozen=True)
class DocumentLife:
    """A document together with those that it replaced or that replaced it."""

    on: date
    balance: DocumentBalance
    documents: tuple[DocumentIssued, ...]
    happenings: tuple[Happening, ...]


def _each_contract(reader: Reader, named: Sequence[str]) -> Iterator[tuple[FactsAsOf, Contract]]:
    """Those named, or all. Each has facts of its own, so that memory does not grow with the fleet."""
    for name in dict.fromkeys(map(fold_id, named)) or contract_ids(reader.facts()):
        facts = reader.facts()
        yield facts, contract_of(facts, name)


def account_of(facts: FactsAsOf, document: DocumentIssued) -> Account:
    return next(
        each for each in accounts_of(facts, contract_of(facts, document.contract)) if document in each.documents
    )


def life_on(account: Account, day: date) -> DocumentLife:
    standing = account.as_of(max(day, account.documents[0].on))
    return DocumentLife(standing.day, document_balance(standing), tuple(account.documents), tuple(life(standing)))


def document_life(session: Session, number: str, on: date | None) -> DocumentLife:
    reader = session.reader()
    account = account_of(reader.facts(), document_of(reader, number))
    days = [
        account.documents[-1].on,
        *(each.on for each in account.cash),
        *(each.on for each in account.steps.values()),
    ]
    return life_on(account, on or max(day_of(None), *days))


def standings_on(session: Session, contracts: Sequence[str], day: date) -> Iterator[Standing]:
    for facts, contract in _each_contract(session.reader(), contracts):
        accounts = accounts_of(facts, contract)
        yield from (account.as_of(day) for account in accounts if account.documents[0].on <= day)


def balance_on(session: Session, contracts: Sequence[str], day: date, counterparty: str | None) -> Balance:
    standings = standings_on(session, contracts, day)
    return balance(day, [each for each in standings if names_party(each.documents[-1], counterparty)])


def deadlines_from(session: Session, contracts: Sequence[str], first: date, weeks: int) -> list[Deadline]:
    reader, found = session.reader(), list[Deadline]()
    if not 1 <= weeks <= _MOST_WEEKS:
        raise Refusal(Message("cash.bad_weeks", most=_MOST_WEEKS))
    for facts, contract in _each_contract(reader, contracts):
        found += deadlines(facts, contract, accounts_of(facts, contract), first, first + 7 * weeks * DAY)
    return sorted(found, key=lambda each: (each.at, each.contract))

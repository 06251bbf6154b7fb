"""For one party's books: the journal, and the aged list."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from adapters.files.fields import word
from domain.basics.messages import Lang, Message, refuse_if, term
from domain.basics.names import suggestion
from domain.events.base import Recorded
from domain.events.books import AccountName
from domain.events.columns import ROLE_NAMES
from domain.settlement.calendar import DAY
from komacho.arguments import check_range, one_of, stated
from komacho.queries.parties import every_party, refuse_unless_among
from komacho.queries.receivables import each_contracts_accounts, standings_on
from komacho.session import Session
from projections.cash.accounts import Account
from projections.cash.ageing import Aged, aged
from projections.cash.dealings import standings_of
from projections.cash.journal import ACCOUNT_NAMES, Booking, Entry, entries
from projections.cash.standing import Standing
from projections.facts.as_of import FactsAsOf

JournalFormat = Literal["plain", "yayoi", "freee", "moneyforward"]
Encoding = Literal["utf-8", "cp932"]
AGED_COLUMNS = "contract payer payee not_due days_1_to_30 days_31_to_60 days_61_to_90 over_90_days interest credit owed"
JOURNAL_COLUMNS = "date debit debit_yen credit_account credit_yen contract number counterparty memo"


@dataclass(frozen=True)
class Journal:
    total: int
    bookings: tuple[Booking, ...]


@dataclass(frozen=True)
class NamedAccount:
    """`name` is the party's own for it, if it has one."""

    account: str
    usual: str
    name: str | None


@dataclass(frozen=True)
class AccountNames:
    party: str
    accounts: tuple[NamedAccount, ...]
    # The usual ones are 弥生's.
    tax_categories: tuple[NamedAccount, ...]


def roles_of(standings: Sequence[Standing], party: str) -> Iterator[tuple[Standing, str]]:
    """`party` is a role, or a name, which may have a different role in each contract."""
    known = set[str]()
    for standing in standings:
        for role, each in every_party(standing.account.contract):
            known.add(each.name)
            if word(party) in (word(role), ROLE_NAMES[role], word(each.name)):
                yield standing, role
                break
    if standings:
        refuse_unless_among(party, known)


def journal_entries(
    session: Session, party: str, contracts: Sequence[str], first: date | None, last: date
) -> list[Entry]:
    check_range(first, last)
    standings, before = list[Standing](), dict[Account, Standing]()
    for accounts in each_contracts_accounts(session, contracts):
        standings += [each for each in standings_of(accounts, last) if each.account.has_begun(last)]
        before |= {each.account: each for each in standings_of(accounts, first - DAY)} if first else {}
    roles = roles_of(standings, party)
    found = [each for standing, role in roles for each in entries(standing, before.get(standing.account), role)]
    return sorted(found, key=lambda each: (each.on, each.document.number))


def check_account_keys(accounts: Mapping[str, str]) -> None:
    from adapters.packages import TAX_CATEGORY_KEYS

    known = [*ACCOUNT_NAMES, *TAX_CATEGORY_KEYS]
    unknown = (name for name in accounts if name not in known)
    refuse_if(Message("terms.unknown_key", key=name, hint=suggestion(name, known)) for name in unknown)


def _names(accounts: Mapping[str, str]) -> dict[str, str]:
    check_account_keys(accounts)
    return ACCOUNT_NAMES | {name: stated(str(text), name) for name, text in accounts.items()}


def recorded_names(facts: FactsAsOf, party: str) -> dict[str, Recorded[AccountName]]:
    own = (each for each in facts.records(AccountName, "") if word(each.event.party) == word(party))
    return {each.event.account: each for each in own}


def own_names(session: Session, party: str, accounts: Mapping[str, str] | None) -> dict[str, str]:
    """Those that are given, over those that the ledger remembers."""
    remembered = recorded_names(session.facts(), party)
    return {account: each.event.name for account, each in remembered.items()} | dict(accounts or {})


def names_of(facts: FactsAsOf, party: str) -> AccountNames:
    from adapters.packages import YAYOI_TAXES

    own = {account: each.event.name for account, each in recorded_names(facts, party).items()}

    def named(usual: Mapping[str, str]) -> tuple[NamedAccount, ...]:
        return tuple(NamedAccount(account, name, own.get(account)) for account, name in usual.items())

    return AccountNames(party, named(ACCOUNT_NAMES), named(YAYOI_TAXES))


def journal(found: Sequence[Entry], accounts: Mapping[str, str]) -> Journal:
    names = _names(accounts)
    bookings = tuple(booking for each in found for booking in each.bookings(names))
    return Journal(sum(each.yen for each in bookings), bookings)


def booking_rows(bookings: Iterable[Booking], lang: Lang) -> list[tuple[str | int, ...]]:
    return [
        (str(e.on), e.debit, e.yen, e.credit, e.yen, e.contract, e.number, e.counterparty, e.memo.text(lang))
        for e in bookings
    ]


def journal_file(
    found: Sequence[Entry], accounts: Mapping[str, str], format: JournalFormat, encoding: Encoding, lang: Lang
) -> bytes:
    from adapters.documents.tables import csv_of
    from adapters.packages import package_file

    one_of("format", format, get_args(JournalFormat))
    one_of("encoding", encoding, get_args(Encoding))
    codec = "cp932" if encoding == "cp932" else "utf-8-sig"
    if format != "plain":
        return package_file(format, found, _names(accounts), codec)
    header = tuple(term(name).text(lang) for name in JOURNAL_COLUMNS.split())
    return csv_of([header, *booking_rows(journal(found, accounts).bookings, lang)], codec)


def aged_on(session: Session, contracts: Sequence[str], day: date, payee: str | None) -> Aged:
    standings = list(standings_on(session, contracts, day))
    if payee is not None:
        standings = [each for each, role in roles_of(standings, payee) if role == each.document.payee]
    return aged(day, standings)

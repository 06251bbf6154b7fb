"""The journal of one party's books."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from adapters.files.fields import word
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import suggestion
from domain.events.columns import ROLE_NAMES
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.party import Party
from komacho.arguments import check_range, stated
from komacho.queries.receivables import each_contracts_accounts
from komacho.session import Session
from projections.cash.accounts import Account
from projections.cash.dealings import standings_of
from projections.cash.journal import ACCOUNT_NAMES, Booking, Entry, entries
from projections.cash.standing import Standing


@dataclass(frozen=True)
class Journal:
    total: int
    bookings: tuple[Booking, ...]


def _every_party(contract: Contract) -> list[tuple[str, Party]]:
    return [pair for period in contract.periods for pair in period.terms.parties.items()]


def roles_of(standings: Sequence[Standing], party: str) -> Iterator[tuple[Standing, str]]:
    """`party` is a role, or a name, which may have a different role in each contract."""
    known = set(ROLE_NAMES)
    for standing in standings:
        for role, each in _every_party(standing.account.contract):
            known.add(each.name)
            if word(party) in (word(role), ROLE_NAMES[role], word(each.name)):
                yield standing, role
                break
    if standings and word(party) not in {*map(word, known), *ROLE_NAMES.values()}:
        raise Refusal(Message("cash.unknown_party", party=party, hint=suggestion(party, known)))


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


def journal(
    session: Session, party: str, contracts: Sequence[str], first: date | None, last: date, accounts: Mapping[str, str]
) -> Journal:
    chosen = {name: stated(str(text), name) for name, text in accounts.items()}
    unknown = (name for name in chosen if name not in ACCOUNT_NAMES)
    refuse_if(Message("terms.unknown_key", key=name, hint=suggestion(name, ACCOUNT_NAMES)) for name in unknown)
    found = journal_entries(session, party, contracts, first, last)
    bookings = tuple(booking for each in found for booking in each.bookings(ACCOUNT_NAMES | chosen))
    return Journal(sum(each.yen for each in bookings), bookings)

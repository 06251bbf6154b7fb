"""Files for the bank and for the accounts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from adapters.files.fields import word
from adapters.output import write_file
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import suggestion
from domain.events.columns import ROLE_NAMES
from domain.settlement.contract import Contract
from domain.settlement.party import Party
from komacho.arguments import check_range, day_of, stated
from komacho.queries.receivables import standings_on
from komacho.session import Session
from projections.cash.accounts import Standing
from projections.cash.journal import ACCOUNT_NAMES, Booking, bookings


@dataclass(frozen=True)
class Transfer:
    number: str
    payee_name: str
    due_on: date | None
    yen: int


@dataclass(frozen=True)
class TransferFile:
    file: Path
    on: date
    total: int
    transfers: tuple[Transfer, ...]


@dataclass(frozen=True)
class Journal:
    total: int
    bookings: tuple[Booking, ...]


def _party(standing: Standing, role: str) -> Party:
    """As the terms stand today: money goes to the account that the payee has now."""
    document = standing.documents[-1]
    name = document.payer_name if role == document.payer else document.payee_name
    return standing.account.contract.parties_on(max(standing.day, day_of(None))).get(role) or Party(name=name)


def _every_party(contract: Contract) -> list[tuple[str, Party]]:
    return [pair for period in contract.periods for pair in period.terms.parties.items()]


def _roles(standings: Sequence[Standing], party: str) -> Iterator[tuple[Standing, str]]:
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


def _due_by(standing: Standing, day: date) -> int:
    interest = standing.unpaid_interest if (standing.next_due_on or day) <= day else 0
    return standing.principal_due_by(day) + interest


def _missing_accounts(standing: Standing) -> Iterator[Message]:
    document = standing.documents[-1]
    for role in document.payer, document.payee:
        party = _party(standing, role)
        if party.bank is None:
            yield Message("cash.no_bank", name=party.name, contract=document.contract, role=role)


def transfer_file(
    session: Session, payer: str, out: Path, contracts: Sequence[str], day: date, by: date
) -> TransferFile:
    from adapters.documents.zengin import zengin_of

    roles = _roles(list(standings_on(session, contracts, day)), payer)
    due = [each for each, role in roles if role == each.documents[-1].payer and _due_by(each, by) > 0]
    if not due:
        raise Refusal(Message("cash.nothing_due", payer=payer, by=by))
    if any(each.account.contract.calendar.bank_day_on_or_after(day) != day for each in due):
        raise Refusal(Message("cash.not_a_bank_day", on=day))
    refuse_if(dict.fromkeys(fault for each in due for fault in _missing_accounts(each)))
    own = {_party(each, each.documents[-1].payer).bank: each.account.contract.id for each in due}
    account = next(iter(own))
    if len(own) > 1:
        raise Refusal(Message("cash.several_accounts", contracts=list(own.values())))
    if account is None or account.client_code is None:
        raise Refusal(Message("cash.no_client_code", contract=own[account]))
    transfers, paid_to = [], []
    for each in due:
        number, payee, yen = each.documents[-1].number, _party(each, each.documents[-1].payee), _due_by(each, by)
        transfers.append(Transfer(number, payee.name, each.next_due_on, yen))
        paid_to += [(payee.bank, yen, number)] if payee.bank else []
    write_file(out, zengin_of(account, day, paid_to))
    return TransferFile(out, day, sum(each.yen for each in transfers), tuple(transfers))


def journal(
    session: Session, party: str, contracts: Sequence[str], first: date | None, last: date, accounts: Mapping[str, str]
) -> Journal:
    chosen = {name: stated(str(text), name) for name, text in accounts.items()}
    refuse_if(
        Message("terms.unknown_key", key=n, hint=suggestion(n, ACCOUNT_NAMES)) for n in chosen if n not in ACCOUNT_NAMES
    )
    check_range(first, last)
    roles = _roles(list(standings_on(session, contracts, last)), party)
    found = [each for standing, role in roles for each in bookings(standing, role, ACCOUNT_NAMES | chosen, first)]
    found.sort(key=lambda each: (each.on, each.number))
    return Journal(sum(each.yen for each in found), tuple(found))

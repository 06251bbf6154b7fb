"""The file that has a bank pay what is due."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from domain.basics.messages import Message, Refusal, refuse_if, term
from domain.settlement.contract import Contract
from domain.settlement.party import Party
from komacho.arguments import day_of
from komacho.queries.books import roles_of
from komacho.queries.receivables import standings_on
from komacho.session import Session
from projections.cash.standing import Standing


@dataclass(frozen=True)
class Transfer:
    number: str
    payee_name: str
    due_on: date | None
    yen: int
    # A credit that is paid back.
    refund: bool = False


@dataclass(frozen=True)
class TransferFile:
    file: Path
    on: date
    total: int
    transfers: tuple[Transfer, ...]


class Payable(NamedTuple):
    transfer: Transfer
    contract: Contract
    roles: tuple[str, str]
    payer: Party
    payee: Party


def party_today(standing: Standing, role: str) -> Party:
    """Money goes to the account that the payee has now, whoever the document names."""
    document = standing.document
    name = document.payer_name if role == document.payer else document.payee_name
    return standing.account.contract.parties_on(max(standing.day, day_of(None))).get(role) or Party(name=name)


def _payables(roles: Sequence[tuple[Standing, str]], by: date) -> Iterator[Payable]:
    """Never more than the net balance, which a payment made ahead of its document lowers."""
    room = Counter[tuple[str, str, str]]()
    for standing, _ in roles:
        document = standing.document
        room[document.contract, document.payer, document.payee] += standing.owed
    for standing, role in roles:
        document = standing.document
        pair = document.contract, document.payer, document.payee
        if role == document.payer:
            yen, due, to = min(standing.owed_by(by), room[pair]), standing.next_due_on, standing.paid_to
        elif role == standing.paid_to:
            refunds = [(day, yen) for day, yen in standing.refunds() if day <= by]
            yen, to = min(sum(yen for _, yen in refunds), -room[pair]), document.payer
            due = refunds[0][0] if refunds else None
        else:
            continue
        if yen > 0:
            room[pair] -= yen if role == document.payer else -yen
            payer, payee = party_today(standing, role), party_today(standing, to)
            transfer = Transfer(document.number, payee.name, due, yen, role != document.payer)
            yield Payable(transfer, standing.account.contract, (role, to), payer, payee)


def _missing_accounts(payable: Payable) -> Iterator[Message]:
    for role, party in zip(payable.roles, (payable.payer, payable.payee), strict=True):
        if party.bank is None:
            yield Message("cash.no_bank", name=party.name, contract=payable.contract.id, role=role)


def transfers_due(
    session: Session, payer: str, contracts: Sequence[str], day: date, by: date
) -> tuple[list[Payable], bytes]:
    """With the bank's file for them."""
    from adapters.documents.zengin import zengin_of

    due = list(_payables(list(roles_of(list(standings_on(session, contracts, day)), payer)), by))
    if not due:
        raise Refusal(Message("cash.nothing_due", payer=term(payer), by=by))
    if any(each.contract.calendar.bank_day_on_or_after(day) != day for each in due):
        raise Refusal(Message("cash.not_a_bank_day", on=day))
    refuse_if(dict.fromkeys(fault for each in due for fault in _missing_accounts(each)))
    own = {each.payer.bank: each.contract.id for each in due}
    account = next(iter(own))
    if len(own) > 1:
        raise Refusal(Message("cash.several_accounts", contracts=list(own.values())))
    if account is None or account.client_code is None:
        raise Refusal(Message("cash.no_client_code", contract=own[account]))
    paid_to = [(each.payee.bank, each.transfer.yen, each.transfer.number) for each in due if each.payee.bank]
    return due, zengin_of(account, day, paid_to)

"""Which claims of an operator can meet which of its debts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from domain.basics.names import fold_id
from domain.settlement.party import Party
from projections.cash.balances import DocumentBalance, document_balance, due_on
from projections.cash.room import Room, may_set_off
from projections.cash.standing import Standing

_DEBTS_A_CLAIM = 5


@dataclass(frozen=True)
class PossibleSetOff:
    """`yen` is the most that the two allow, if nothing else is set off first."""

    claim: DocumentBalance
    debt: DocumentBalance
    yen: int


def _are_same(one: Party, other: Party) -> bool:
    if one.registration_number and other.registration_number:
        return one.registration_number == other.registration_number
    return fold_id(one.name) == fold_id(other.name)


def are_mutual(claim: Standing, debt: Standing) -> bool:
    """Each side of the one is the other side of the other."""
    one, other = claim.document, debt.document
    if one.contract == other.contract:
        return (one.payer, one.payee) == (other.payee, other.payer)
    own, others = (each.account.contract.parties_on(each.day) for each in (claim, debt))
    pairs = (own.get(one.payer), others.get(other.payee)), (own.get(one.payee), others.get(other.payer))
    return all(first and second and _are_same(first, second) for first, second in pairs)


def most_between(claim: Room, debt: Room) -> int:
    return min(claim.left_to_set_off, claim.least_owed, debt.least_owed)


def possible_set_offs(rooms: Sequence[Room], number: str | None) -> Iterator[PossibleSetOff]:
    """For each claim the first few debts: those of its own contract, and the earliest due. Or all of one document."""
    owing = [each for each in rooms if each.then.documents and each.then.owed > 0 and each.least_owed]
    owing.sort(key=lambda each: due_on(each.then))
    claims = (each for each in owing if may_set_off(each.then.account.contract, each.then.document))
    for claim in (each for each in claims if each.left_to_set_off > 0):
        is_wanted = number is None or claim.then.account.has(number)
        debts = [each for each in owing if is_wanted or each.then.account.has(number or "")]
        debts.sort(key=lambda each: each.then.document.contract != claim.then.document.contract)
        mutual = (each for each in debts if are_mutual(claim.then, each.then))
        for debt in islice(mutual, None if number else _DEBTS_A_CLAIM):
            yield PossibleSetOff(document_balance(claim.then), document_balance(debt.then), most_between(claim, debt))

"""How much more can be settled on a document on a day, which may lie before other cash."""

from collections.abc import Sequence
from functools import cached_property

from domain.events.documents import DocumentIssued
from domain.settlement.contract import Contract
from projections.cash.accounts import Account
from projections.cash.dealings import standing_of
from projections.cash.standing import Standing


def may_set_off(contract: Contract, claim: DocumentIssued) -> int:
    """The part of a document that the operator may set off, with its share of tax."""
    allowed = contract.form.payment.set_off_charges if (claim.payer, claim.payee) == ("provider", "operator") else ()
    net = sum(line.amount + line.business_tax for line in claim.lines if line.charge in allowed)
    return claim.total * net // claim.net if net else 0


class Room:
    """`then` is one of the contract's `accounts` on the day."""

    def __init__(self, accounts: Sequence[Account], then: Standing) -> None:
        self._accounts, self.then = accounts, then

    @cached_property
    def _from_then_on(self) -> list[Standing]:
        later = sorted({each.on for each in self.then.account.cash if each.on > self.then.day})
        return [self.then, *(standing_of(self._accounts, self.then.document.number, day) for day in later)]

    @property
    def least_owed(self) -> int:
        """What can still be settled on the day, with no later payment becoming too much."""
        return max(0, min(each.principal for each in self._from_then_on) + self.then.unpaid_interest)

    @property
    def least_credit(self) -> int:
        return max(0, -max(each.principal for each in self._from_then_on))

    @property
    def left_to_set_off(self) -> int:
        last = self._from_then_on[-1]
        return may_set_off(last.account.contract, last.document) + last.sum_of("interest", "set_off")

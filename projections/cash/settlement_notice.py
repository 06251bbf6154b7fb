"""精算額通知書: how a month's documents come to one sum."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.events.documents import DocumentKind, Due
from domain.settlement.contract import Contract
from projections.cash.balances import dues_of
from projections.cash.movements import MovementKind
from projections.cash.standing import Standing


@dataclass(frozen=True)
class NoticeItem:
    number: str
    category: str
    kind: DocumentKind
    payer: str
    payee_name: str
    net: int
    consumption_tax: int
    total: int


@dataclass(frozen=True)
class SettlementNotice:
    """net_total + other_months + interest − paid − waived = Σ dues + unpaid_interest.

    Each is what the provider receives, and is negative where it pays. `number` is the document to pay the sum on.
    """

    contract: str
    month: Month
    on: date
    provider_name: str
    operator_name: str
    items: tuple[NoticeItem, ...]
    net_total: int
    other_months: int
    interest: int
    paid: int
    waived: int
    dues: tuple[Due, ...]
    unpaid_interest: int
    number: str | None
    # Categories whose documents are still to come, so that the sum is not final.
    awaited: tuple[str, ...]

    @property
    def open_yen(self) -> int:
        return sum(due.yen for due in self.dues) + self.unpaid_interest

    @property
    def summary(self) -> list[Message]:
        said = []
        for due in self.dues:
            names = (
                (self.operator_name, self.provider_name) if due.yen > 0 else (self.provider_name, self.operator_name)
            )
            said.append(
                Message(
                    "cash.sum_due", payer=names[0], payee=names[1], yen=abs(due.yen), due=due.on, number=self.number
                )
            )
        if not self.open_yen:
            said.append(Message("cash.no_sum_open", on=self.on))
        if self.awaited:
            said.append(Message("cash.sum_not_final", categories=[term(each) for each in self.awaited]))
        return said


def settlement_notice(
    contract: Contract, month: Month, standings: Sequence[Standing], awaited: Sequence[str]
) -> SettlementNotice:
    """`standings` are the month's, all on one day."""
    form, parties = contract.form, contract.parties(month)
    signs = {each: -1 if each.document.payer == form.supplier else 1 for each in standings}

    def moved(*kinds: MovementKind) -> int:
        return sum(sign * each.sum_of(*kinds) for each, sign in signs.items())

    dues = Counter[date]()
    for standing, sign in signs.items():
        for due in dues_of(standing):
            dues[due.on] += sign * due.yen
    fields = set(NoticeItem.__dataclass_fields__)
    return SettlementNotice(
        contract=contract.id,
        month=month,
        on=standings[0].day,
        provider_name=parties[form.supplier].name,
        operator_name=parties[form.customer].name,
        items=tuple(NoticeItem(**each.document.model_dump(include=fields)) for each in standings if each.documents),
        net_total=sum(sign * each.total for each, sign in signs.items()),
        # Within the month, these cancel.
        other_months=moved("carried", "set_off"),
        interest=moved("interest"),
        paid=-moved("paid"),
        waived=-moved("waived", "written_off"),
        dues=tuple(Due(on=on, yen=yen) for on, yen in sorted(dues.items()) if yen),
        unpaid_interest=sum(sign * each.unpaid_interest for each, sign in signs.items()),
        number=next((each.document.number for each in standings if each.owed), None),
        awaited=tuple(awaited),
    )

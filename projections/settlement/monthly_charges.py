"""A contract's monthly charges: its statements, and their amounts line by line, to compare."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from domain.basics.time import Month
from domain.events.documents import DocumentIssued
from domain.settlement.contract import Contract
from domain.settlement.statement import Document, Statement, settle
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import find_contract

AnyDocument = Document | DocumentIssued
_SUPPLIERS = ("provider", "seller")


def each_statement(contract: Contract, months: Sequence[Month]) -> Iterator[Statement]:
    """One at a time, for a caller that need not keep their workings."""
    if months:
        contract.preload(months)
    return (settle(contract, month) for month in months)


def statements(contract: Contract, months: Sequence[Month]) -> list[Statement]:
    return list(each_statement(contract, months))


class LineKey(NamedTuple):
    month: Month
    category: str
    payer: str
    charge: str


Amounts = Counter[LineKey]


@dataclass(frozen=True)
class LineChange:
    """Amounts include business tax; consumption tax is a line of its own. `yen` is the effect on the net total."""

    month: Month
    category: str
    payer: str
    charge: str
    before: int
    after: int
    yen: int


def amounts_of(month: Month, documents: Iterable[AnyDocument]) -> Amounts:
    amounts = Amounts()
    for document in documents:
        for line in document.lines:
            amounts[LineKey(month, document.category, document.payer, line.charge)] = line.amount + line.business_tax
        amounts[LineKey(month, document.category, document.payer, "consumption_tax")] = document.consumption_tax
    return amounts


def _signed(key: LineKey, yen: int) -> int:
    return -yen if key.payer in _SUPPLIERS else yen


def net_of(amounts: Amounts) -> int:
    return sum(_signed(key, yen) for key, yen in amounts.items())


def line_changes(before: Amounts, after: Amounts) -> tuple[LineChange, ...]:
    keys = sorted({*before, *after}, key=lambda key: (*key[:3], key.charge == "consumption_tax", key.charge))
    return tuple(
        LineChange(*key, before[key], after[key], _signed(key, after[key] - before[key]))
        for key in keys
        if before[key] != after[key]
    )


class State(NamedTuple):
    amounts: Amounts
    withheld: frozenset[tuple[Month, str]]

    def with_months(self, months: Collection[Month], of: "State") -> "State":
        others = {key: yen for key, yen in self.amounts.items() if key.month not in months}
        withheld = frozenset(each for each in self.withheld if each[0] not in months)
        return State(Amounts(others | of.amounts), withheld | of.withheld)


def state_of(
    facts: FactsAsOf,
    contract_id: str,
    months: Sequence[Month],
    only: Collection[tuple[Month, str]] | None = None,
    readings: dict[str, str] | None = None,
) -> State:
    contract, amounts, withheld = find_contract(facts, contract_id, readings), Amounts(), set[tuple[Month, str]]()
    for statement in statements(contract, months) if contract else ():
        wanted = [each for each in statement.documents if only is None or (statement.month, each.category) in only]
        amounts.update(amounts_of(statement.month, wanted))
        withheld.update((statement.month, category) for category in statement.withheld)
    return State(amounts, frozenset(withheld))

"""What each reading of a contract is worth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from domain.basics.messages import Message
from domain.basics.time import Month
from domain.settlement.contract import Contract
from projections.facts.as_of import FactsAsOf
from projections.settlement.monthly_charges import net_of, state_of


@dataclass(frozen=True)
class ReadingWorth:
    """`difference` is what the alternative would add to the provider's or seller's net takings."""

    reading: str
    answer: str
    alternative: str
    difference: int | None
    meaning: Message


def alternatives(contract: Contract) -> Iterator[tuple[str, str]]:
    for name, answers in contract.open_readings.items():
        yield from ((name, answer) for answer in answers if answer != contract.reading(name))


def reading_worths(facts: FactsAsOf, contract: Contract, months: Sequence[Month]) -> Iterator[ReadingWorth]:
    """None where the alternative needs a value that the ledger lacks, or every month has a gap."""
    now = state_of(facts, contract.id, months)
    is_known = len({month for month, _ in now.withheld}) < len(months)
    for name, answer in alternatives(contract):
        other = state_of(facts, contract.id, months, readings={name: answer})
        difference = (
            net_of(other.amounts) - net_of(now.amounts) if other.withheld == now.withheld and is_known else None
        )
        yield ReadingWorth(name, contract.reading(name), answer, difference, Message(f"reading.{name}"))

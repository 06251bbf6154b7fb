"""Which issued months an import moves."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.basics.time import Month
from domain.events.balancing import Alias
from domain.events.bank import ConfirmedName
from domain.events.base import Event
from domain.events.books import AccountName
from domain.events.mappings import RememberedMapping
from komacho.session import Book
from projections.facts.contracts import contract_of
from projections.facts.fleet import Fleet
from projections.facts.months import closed_months
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import is_stale, reissues_due
from projections.settlement.monthly_charges import statements

# These say how later files and statements are read, and move no figure.
_NAMES = AccountName, Alias, ConfirmedName, RememberedMapping


@dataclass(frozen=True)
class StaleMonth:
    contract: str
    month: Month
    numbers: tuple[str, ...]


class Touched:
    """What the recorded events are about, so that only the months that they can reach are computed."""

    def __init__(self) -> None:
        # The earliest day that changed, by unit. Under None: for every contract.
        self._days: dict[str | None, date] = {}
        self.contracts: set[str] = set()

    def add(self, event: Event) -> None:
        about, subject = event.SUBJECT, event.stream.subject
        if about == "contract":
            self.contracts.add(subject)
        elif about not in ("number", "auction", "account", "form_id") and not isinstance(event, _NAMES):
            key = subject if about == "unit" else None
            self._days[key] = min(self._days.get(key, date.max), event.first_day or date.min)

    def stale_months(self, book: Book, fleet: Fleet) -> Iterator[StaleMonth]:
        """Issued months whose documents the facts no longer give."""
        for name, listed in fleet.contracts.items():
            days = [self._days.get(key, date.max) for key in (None, *listed.fact_ids)]
            since = date.min if name in self.contracts else min(days)
            if since > listed.last_month.last_day:
                continue
            facts = book.facts()
            months = closed_months(facts, name, since)
            for statement in statements(contract_of(facts, name), months) if months else ():
                register = MonthRegister.of(facts, name, statement.month)
                if is_stale(register, statement):
                    numbers = tuple(old.number for old, _ in reissues_due(register, statement) if old)
                    yield StaleMonth(name, statement.month, numbers)

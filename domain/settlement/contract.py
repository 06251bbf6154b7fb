"""A contract as of one position: its terms, its form, and how long it runs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

from domain.basics.messages import Message
from domain.basics.source import Source
from domain.basics.time import LAST_YEAR, Month, day_slots, overlap
from domain.basics.workings import Working
from domain.events.base import Recorded
from domain.events.contract import AgreedCost, Ending, NonRenewal
from domain.settlement.calendar import DAY, Calendar
from domain.settlement.facts import Facts
from domain.settlement.form import DAMAGES, Form
from domain.settlement.payment import PaymentRule
from domain.settlement.sheet import Sheet
from domain.settlement.terms import Terms

T = TypeVar("T")
# An item for every slot of a month, None where there is no value.
SlotValues = tuple[Fraction | None, ...]


class Contract(ABC):
    """Each family has a subclass, which narrows `terms` and `form` and brings its rules."""

    def __init__(self, terms: Terms, source: Source, form: Form, facts: Facts, calendar: Calendar) -> None:
        self.terms = terms
        self.source = source
        self.form = form
        self.facts = facts
        self.calendar = calendar
        self.id = terms.id
        self.fiscal_year = terms.fiscal_year or form.fiscal_year
        self.first_day = date(self.fiscal_year, 4, 1)
        self.readings = {name: answers[0] for name, answers in form.readings.items()} | terms.readings
        self._remembered: dict[Hashable, Any] = {}

    def remember(self, key: Hashable, work: Callable[[], T]) -> T:
        """Works something out once for all months, such as an earlier month's rebates."""
        if key not in self._remembered:
            self._remembered[key] = work()
        found: T = self._remembered[key]
        return found

    def reading(self, name: str) -> str:
        return self.readings[name]

    def article(self, rule: str) -> str:
        return self.form.article(rule)

    @cached_property
    def expires_on(self) -> date:
        if not self.form.renews:
            return date(self.fiscal_year + 1, 3, 31)
        for notice in self.facts.records(NonRenewal, self.id):
            # Notice given by 31 December, three months ahead, ends the contract in the next March.
            return date(max(self.fiscal_year, notice.event.non_renewal_notified_on.year) + 1, 3, 31)
        return date(LAST_YEAR, 3, 31)

    @cached_property
    def _endings(self) -> dict[str | None, Recorded[Ending]]:
        endings = self.facts.records(Ending, self.id)
        return {ending.event.unit: ending for ending in endings if ending.event.ended_on <= self.expires_on}

    def ending_of(self, unit: str | None) -> Recorded[Ending] | None:
        endings = [self._endings[key] for key in (None, unit) if key in self._endings]
        return min(endings, key=lambda ending: ending.event.ended_on, default=None)

    @cached_property
    def ending(self) -> Recorded[Ending] | None:
        """What ended the whole contract: its own ending, or that of its last unit."""
        of_units = [self.ending_of(unit.id) for unit in self.terms.unit_list]
        ended = [ending for ending in of_units if ending]
        if ended and len(ended) == len(of_units):
            return max(ended, key=lambda ending: ending.event.ended_on)
        return self.ending_of(None)

    def last_day_of(self, unit: str | None) -> date:
        ending = self.ending_of(unit) if unit else self.ending
        return ending.event.ended_on if ending else self.expires_on

    @cached_property
    def last_month(self) -> Month:
        return Month.of(self.last_day_of(None))

    @property
    def not_concluded(self) -> bool:
        return self.ending is not None and self.ending.event.cause == "not_concluded"

    @cached_property
    def first_month(self) -> Month:
        """An ending before the term leaves one statement if it brings damages, and otherwise none."""
        first = self._opening_month()
        if self.ending is None or (self.last_month >= first and not self.not_concluded):
            return first
        agreed = any(each.event.month == self.last_month for each in self.facts.records(AgreedCost, self.id))
        return self.last_month if agreed or self.ending.event.cause in ("not_concluded", "buyer") else first

    def _opening_month(self) -> Month:
        return Month.of(self.first_day)

    def settles(self, month: Month) -> bool:
        return self.first_month <= month <= self.last_month

    def term_slots(self, unit: str | None = None) -> range:
        def work() -> range:
            first = day_slots(self.first_day).start
            return range(first, first if self.not_concluded else day_slots(self.last_day_of(unit) + DAY).start)

        return self.remember(("term", unit), work)

    def slots(self, month: Month, unit: str | None = None) -> range:
        """The slots of the month that count. They always start with its first."""
        return overlap(month.slots, self.term_slots(unit))

    @property
    def payment(self) -> PaymentRule:
        return self.form.payment

    def notice_due_on(self, month: Month, category: str) -> date | None:
        return self.payment.notice_due_on(month, category, month == self.last_month)

    def due_on(self, month: Month, notified_on: date) -> date:
        return self.payment.due_on(self.calendar, month, notified_on, month == self.last_month)

    def next_payment_on(self, day: date) -> date:
        return self.payment.next_payment_on(self.calendar, day)

    # What a family's rules decide.

    @abstractmethod
    def settle(self, sheet: Sheet) -> None:
        """Writes the month's charges, gaps and notices on the sheet."""

    @abstractmethod
    def kwh_by_slot(self, month: Month, unit: str | None) -> dict[str, SlotValues]:
        """What was meant to flow and what did, each under its name."""

    def preload(self, months: Sequence[Month]) -> None:
        self.facts.preload([self.id, *(unit.id for unit in self.terms.unit_list)], months)

    def has_business_tax(self, sheet: Sheet, charge: str, payer: str) -> bool:
        return True

    def has_consumption_tax(self, sheet: Sheet, category: str) -> bool:
        return category != DAMAGES

    def unit_prices(self, month: Month) -> list[Working] | None:
        """None where the form has no prices by the month."""
        return None

    def deadlines(self, month: Month) -> Iterator[tuple[datetime, Message]]:
        """What falls due because of this month, other than its documents."""
        yield from ()

    def fact_faults(self) -> Iterator[tuple[int, Message]]:
        """Facts that the terms do not allow, each with its position."""
        yield from ()

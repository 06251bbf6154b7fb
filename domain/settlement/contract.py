"""A contract as of one position: its terms, its form, and how long it runs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from domain.basics.messages import Message
from domain.basics.time import LAST_YEAR, Month, day_slots, overlap
from domain.basics.workings import Working
from domain.events.base import Event, Recorded
from domain.events.contract import AgreedCost, Ending, NonRenewal
from domain.settlement.amendments import CAP_AFTER_AMENDMENT, ListedUnit, Period, listed_units, period_on
from domain.settlement.calendar import DAY, Calendar
from domain.settlement.facts import Facts
from domain.settlement.form import DAMAGES, Form, Readings
from domain.settlement.party import Party
from domain.settlement.payment import INTEREST_AFTER_REDUCTION, PaymentRule
from domain.settlement.sheet import Sheet
from domain.settlement.terms import Terms, Unit

T = TypeVar("T")
# An item for every slot of a month, None where there is no value.
SlotValues = tuple[Fraction | None, ...]


class Contract(ABC):
    """Each family has a subclass, which narrows `form` and `periods` and brings its rules."""

    # Whether no cap, average or yearly total carries one month's facts into another.
    SETTLES_MONTHS_APART: ClassVar[bool] = False

    def __init__(self, periods: Sequence[Period[Terms]], form: Form, facts: Facts, calendar: Calendar) -> None:
        self.periods = periods
        # The first terms. Ask them only for what no amendment can change.
        self.terms, self.source = periods[0].terms, periods[0].source
        # With the values of its first day. A rule asks `form.on` for those that can change within a year.
        self.form = form.of_year(self.terms.fiscal_year)
        self.facts = facts
        self.calendar = calendar
        self.id = self.terms.id
        self.fiscal_year = self.terms.fiscal_year or form.fiscal_year
        self.first_day = date(self.fiscal_year, 4, 1)
        self.readings = {name: answers[0] for name, answers in form.readings.items()} | self.terms.readings
        self._remembered: dict[Hashable, Any] = {}

    @property
    def is_amended(self) -> bool:
        return len(self.periods) > 1

    @property
    def open_readings(self) -> Readings:
        """Those that can move this contract's statements."""
        idle = {*INTEREST_AFTER_REDUCTION, *(() if self.is_amended else CAP_AFTER_AMENDMENT)}
        return {name: answers for name, answers in self.form.readings.items() if name not in idle}

    @cached_property
    def units(self) -> Sequence[ListedUnit[Unit]]:
        """Every unit that any of its terms list."""
        return listed_units(self.periods, lambda terms: terms.unit_list)

    @cached_property
    def unit_ids(self) -> list[str]:
        return [unit.id for unit in self.units]

    @cached_property
    def fact_ids(self) -> list[str]:
        """Its units' ids, and those of their meters."""
        units = (listing.unit for unit in self.units for listing in unit.listings)
        return list(dict.fromkeys(name for unit in units for name in unit.fact_ids))

    @property
    def linked_contracts(self) -> list[str]:
        return sorted({name for period in self.periods for name in period.terms.linked_contracts})

    def closing_day(self, month: Month) -> date:
        """The day whose terms name the month's parties: its last, or that of the ending."""
        return min(month.last_day, self.last_day_of(None))

    def parties_on(self, day: date) -> dict[str, Party]:
        return {role: party.on(day) for role, party in period_on(self.periods, day).terms.parties.items()}

    def parties(self, month: Month) -> dict[str, Party]:
        return self.remember(("parties", month), lambda: self.parties_on(self.closing_day(month)))

    def periods_behind(self, month: Month) -> list[Period[Terms]]:
        """Each cut to the days that the month's figures rest on."""
        slots = self.slots(month)
        if self.form.rebates_once_a_year and month == self.last_month:
            slots = self.term_slots()
        cut = (replace(period, slots=overlap(period.slots, slots)) for period in self.periods)
        return [period for period in cut if period.slots]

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
        """What ended the whole contract: its own ending, or that of the last unit that it then listed."""
        for period in self.periods:
            of_units = [self.ending_of(unit.id) for unit in period.terms.unit_list]
            ended = [ending for ending in of_units if ending]
            if ended and len(ended) == len(of_units):
                last = max(ended, key=lambda ending: ending.event.ended_on)
                if day_slots(last.event.ended_on).start in period.slots:
                    return last
        return self.ending_of(None)

    def last_day_of(self, unit: str | None) -> date:
        endings = self.ending, self.ending_of(unit)
        return min((ending.event.ended_on for ending in endings if ending), default=self.expires_on)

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

    def payment_on(self, day: date) -> PaymentRule:
        return self.form.on(day).payment

    def payment(self, month: Month) -> PaymentRule:
        return self.payment_on(self.closing_day(month))

    def notice_due_on(self, month: Month, category: str) -> date | None:
        return self.payment(month).notice_due_on(month, category, month == self.last_month)

    def due_on(self, month: Month, notified_on: date) -> date:
        return self.payment(month).due_on(self.calendar, month, notified_on, month == self.last_month)

    def next_payment_on(self, day: date) -> date:
        return self.payment_on(day).next_payment_on(self.calendar, day)

    # What a family's rules decide.

    @abstractmethod
    def settle(self, sheet: Sheet) -> None:
        """Writes the month's charges, gaps and notices on the sheet."""

    @abstractmethod
    def kwh_by_slot(self, month: Month, unit: str | None) -> dict[str, SlotValues]:
        """What was meant to flow and what did, each under its name."""

    def preload(self, months: Sequence[Month]) -> None:
        self.facts.preload([self.id, *self.fact_ids], months)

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

    def unused(self, unit: str, event: Event) -> Message | None:
        """Why no rule will ever use this fact about one of its units."""
        return None

    def fixed_terms(self, terms: Terms) -> dict[str, object]:
        """What these terms state that no amendment may change."""
        year = {"fiscal_year": terms.fiscal_year} if terms.fiscal_year else {}
        return {**year, **{f"readings.{name}": answer for name, answer in terms.readings.items()}}

    def amendment_faults(self, amended: Terms) -> Iterator[Message]:
        """Leaving out the year or a reading changes neither."""
        first = self.terms.model_copy(update={"fiscal_year": self.fiscal_year, "readings": self.readings})
        standing = self.fixed_terms(first)
        for key, value in self.fixed_terms(amended).items():
            if value != standing.get(key):
                yield Message("terms.not_amendable", key=key)

    def fact_faults(self) -> Iterator[tuple[int, Message]]:
        """Facts that the terms do not allow, each with its position."""
        yield from ()

"""A month's amounts at other points of its history, from some whole streams and nothing else in the ledger."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from domain.basics.time import Month
from domain.events.base import AnyRecorded, Stream
from domain.events.contract import HolidayList
from domain.settlement.contract import Contract
from domain.settlement.statement import Statement, settle
from projections.audit.cap_years import CapYear, cap_years
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import find_contract
from projections.facts.source import Overlay
from projections.settlement.monthly_charges import Amounts, amounts_of


class View(NamedTuple):
    position: int
    hidden: frozenset[int] = frozenset()

    def shows(self, recorded: AnyRecorded) -> bool:
        return recorded.position <= self.position and recorded.position not in self.hidden


@dataclass(frozen=True)
class MonthState:
    view: View
    touched: frozenset[Stream]
    # None where there were no terms, or the figures rested on other streams than those at hand.
    settled: tuple[Contract, Statement] | None

    def amounts(self, category: str) -> Amounts | None:
        """None where it is not known."""
        if self.settled is None or category in self.settled[1].withheld:
            return None
        statement = self.settled[1]
        return amounts_of(statement.month, (each for each in statement.documents if each.category == category))

    @cached_property
    def caps(self) -> list[CapYear]:
        return cap_years(self.settled[0], [self.settled[1]]) if self.settled else []


class MonthStates:
    def __init__(
        self,
        events: Sequence[AnyRecorded],
        streams: Collection[Stream],
        contract: str,
        holidays: Mapping[int, Collection[date]],
    ) -> None:
        self._events, self._source, self._streams = events, Overlay(events), frozenset(streams)
        self._contract, self._holidays = contract, holidays
        self._latest: dict[Month, MonthState] = {}

    def at(self, month: Month, view: View) -> MonthState:
        """The very state that was given last, if the month read nothing in which the two views differ."""
        latest = self._latest.get(month)
        if latest is None or self._differs(latest, view):
            self._latest[month] = self._settled(month, view)
        return self._latest[month]

    def _differs(self, state: MonthState, view: View) -> bool:
        changed = (each for each in self._events if view.shows(each) != state.view.shows(each))
        return any(each.event.stream in state.touched for each in changed)

    def _settled(self, month: Month, view: View) -> MonthState:
        facts = FactsAsOf(self._source, view.position, view.hidden)
        contract = find_contract(facts, self._contract, holidays=self._holidays)
        settled = (contract, settle(contract, month)) if contract else None
        is_at_hand = all(stream.kind == HolidayList.TYPE for stream in facts.touched - self._streams)
        return MonthState(view, frozenset(facts.touched), settled if is_at_hand else None)

"""The ledger as of a position."""

from collections.abc import Collection, Iterable, Sequence
from typing import TypeVar, cast

from domain.basics.time import Month, fiscal_period
from domain.events.base import AnyRecorded, Event, Key, Record, Recorded, Stream, Withdrawal, holds
from domain.events.series import SeriesEvent
from domain.settlement.series import History
from projections.facts.source import EventSource

R = TypeVar("R", bound=Record)
E = TypeVar("E", bound=Event)


def standing_records(stream: Iterable[AnyRecorded], kind: type[R]) -> dict[Key, Recorded[R]]:
    """The latest record of each key that is not withdrawn, in the order of their recording."""
    standing: dict[Key, Recorded[R]] = {}
    keys: dict[int, Key] = {}
    for recorded in stream:
        if holds(recorded, kind):
            key = keys[recorded.position] = recorded.event.key
            standing.pop(key, None)
            standing[key] = recorded
        elif holds(recorded, Withdrawal):
            standing.pop(keys.get(recorded.event.withdraws, ()), None)
    return standing


class FactsAsOf:
    """`touched` collects every stream that was read, by this view or one made from it."""

    def __init__(
        self, source: EventSource, position: int, hidden: Collection[int] = (), touched: set[Stream] | None = None
    ) -> None:
        self.source = source
        self.position = position
        self.touched = set() if touched is None else touched
        self._hidden = hidden
        # Whether the ledger has gone on since.
        self.is_past = False
        self._standing: dict[Stream, list[AnyRecorded]] = {}

    def as_of(self, position: int, hidden: Collection[int] = ()) -> "FactsAsOf":
        return FactsAsOf(self.source, position, hidden, self.touched)

    def tracked(self) -> "FactsAsOf":
        """The same view, with nothing touched yet."""
        return FactsAsOf(self.source, self.position, self._hidden)

    def read(self, stream: Stream) -> list[AnyRecorded]:
        self.touched.add(stream)
        limit, hidden = self.position, self._hidden
        return [each for each in self.source.read(stream) if each.position <= limit and each.position not in hidden]

    def events(self, kind: type[E], subject: str, period: str = "") -> list[Recorded[E]]:
        return [each for each in self.read(Stream(kind.TYPE, subject, period)) if holds(each, kind)]

    def records(self, kind: type[R], subject: str, period: str = "") -> Sequence[Recorded[R]]:
        stream = Stream(kind.TYPE, subject, period)
        if stream not in self._standing:
            self._standing[stream] = list(standing_records(self.read(stream), kind).values())
        return cast(list[Recorded[R]], self._standing[stream])

    def of_year(self, kind: type[R], unit: str, year: int) -> Sequence[Recorded[R]]:
        return [*self.records(kind, unit), *self.records(kind, unit, fiscal_period(year))]

    def of_all_years(self, kind: type[R], subjects: Collection[str]) -> list[Recorded[R]]:
        """It rests on a listing of streams, so no figure may use it."""
        streams = self.source.streams(kind.TYPE, subjects)
        self.source.preload(subjects, {stream.period for stream in streams}, kind.TYPE)
        return [each for stream in streams for each in self.records(kind, stream.subject, stream.period)]

    def history(self, kind: type[SeriesEvent], subject: str, month: Month) -> dict[str | None, History]:
        parts: dict[str | None, list[Recorded[SeriesEvent]]] = {}
        for recorded in self.events(kind, subject, month):
            parts.setdefault(recorded.event.part, []).append(recorded)
        return dict(parts)

    def preload(self, subjects: Iterable[str], months: Iterable[Month]) -> None:
        periods = {period for month in months for period in (month, fiscal_period(month.fiscal_year))}
        self.source.preload(list(subjects), {"", *periods})

    def subjects(self, kind: type[Event]) -> list[str]:
        return sorted({stream.subject for stream in self.source.streams(kind.TYPE)})

    def standing_subjects(self, kind: type[Record]) -> list[str]:
        """Without those whose record was undone."""
        subjects = self.subjects(kind)
        self.source.preload(subjects, [""], kind.TYPE)
        return [subject for subject in subjects if self.records(kind, subject)]

    def all_records(self, kind: type[R]) -> list[Recorded[R]]:
        return [recorded for subject in self.standing_subjects(kind) for recorded in self.records(kind, subject)]

"""The ledger as of a position."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any, Protocol, TypeVar

from domain.basics.time import Month, fiscal_period
from domain.events.base import Event, Record, Recorded, Stream, Withdrawal
from domain.events.series import SeriesEvent
from domain.settlement.series import History

R = TypeVar("R", bound=Record)
E = TypeVar("E", bound=Event)
AnyRecorded = Recorded[Any]


class EventSource(Protocol):
    def read(self, stream: Stream) -> Sequence[AnyRecorded]:
        """In the order of their positions."""

    def preload(self, subjects: Collection[str], periods: Collection[str], kind: str | None = None) -> None: ...

    def streams(self, kind: str, subjects: Collection[str] | None = None) -> Collection[Stream]:
        """For lists and overviews. No figure may rest on this, since evidence cannot prove it."""


class Overlay:
    """Events held in memory, on their own or on top of another source."""

    def __init__(self, events: Iterable[AnyRecorded] = (), beneath: EventSource | None = None) -> None:
        self._beneath = beneath
        self._streams: defaultdict[Stream, list[AnyRecorded]] = defaultdict(list)
        for recorded in events:
            self.add(recorded)

    def add(self, recorded: AnyRecorded) -> None:
        self._streams[recorded.event.stream].append(recorded)

    def over(self, beneath: EventSource | None) -> "Overlay":
        """The same events on top of another source."""
        laid = Overlay(beneath=beneath)
        laid._streams = self._streams
        return laid

    def read(self, stream: Stream) -> Sequence[AnyRecorded]:
        return [*(self._beneath.read(stream) if self._beneath else ()), *self._streams.get(stream, ())]

    def preload(self, subjects: Collection[str], periods: Collection[str], kind: str | None = None) -> None:
        if self._beneath:
            self._beneath.preload(subjects, periods, kind)

    def streams(self, kind: str, subjects: Collection[str] | None = None) -> Collection[Stream]:
        own = {each for each in self._streams if each.kind == kind and (subjects is None or each.subject in subjects)}
        return own.union(self._beneath.streams(kind, subjects) if self._beneath else ())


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
        self._records: dict[Stream, list[AnyRecorded]] = {}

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
        return self.read(Stream(kind.TYPE, subject, period))

    def records(self, kind: type[R], subject: str, period: str = "") -> Sequence[Recorded[R]]:
        stream = Stream(kind.TYPE, subject, period)
        if stream not in self._records:
            standing: dict[tuple[Any, ...], AnyRecorded] = {}
            keys: dict[int, tuple[Any, ...]] = {}
            for recorded in self.read(stream):
                if type(recorded.event) is Withdrawal:
                    standing.pop(keys.get(recorded.event.withdraws, ()), None)
                else:
                    key = keys[recorded.position] = recorded.event.key
                    standing.pop(key, None)
                    standing[key] = recorded
            self._records[stream] = list(standing.values())
        return self._records[stream]

    def of_year(self, kind: type[R], unit: str, year: int) -> Sequence[Recorded[R]]:
        return [*self.records(kind, unit), *self.records(kind, unit, fiscal_period(year))]

    def of_all_years(self, kind: type[R], subjects: Collection[str]) -> list[Recorded[R]]:
        """It rests on a listing of streams, so no figure may use it."""
        streams = self.source.streams(kind.TYPE, subjects)
        self.source.preload(subjects, {stream.period for stream in streams}, kind.TYPE)
        return [each for stream in streams for each in self.records(kind, stream.subject, stream.period)]

    def history(self, kind: type[SeriesEvent], subject: str, month: Month) -> dict[str | None, History]:
        parts: dict[str | None, list[AnyRecorded]] = {}
        for recorded in self.read(Stream(kind.TYPE, subject, month)):
            parts.setdefault(recorded.event.part, []).append(recorded)
        return dict(parts)

    def preload(self, subjects: Iterable[str], months: Iterable[Month]) -> None:
        periods = {period for month in months for period in (month, fiscal_period(month.fiscal_year))}
        self.source.preload(list(subjects), {"", *periods})

    def subjects(self, kind: type[Event]) -> list[str]:
        return sorted({stream.subject for stream in self.source.streams(kind.TYPE)})

    def all_records(self, kind: type[R]) -> list[Recorded[R]]:
        return [recorded for subject in self.subjects(kind) for recorded in self.records(kind, subject)]

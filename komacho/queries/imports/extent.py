"""What the events of one command are about."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from domain.basics.messages import Message, verbatim
from domain.basics.time import Month
from domain.catalogue import EVENT_TYPES
from domain.events.base import Event
from domain.events.series import SeriesEvent
from komacho.queries.tables.wording import cell_text

_SUBJECTS_NAMED = 4


@dataclass(frozen=True)
class Extent:
    """`count` is of half-hour values, or of records. The months are None for facts that are of no month."""

    kind: str
    count: int
    subjects: Message
    first: Month | None
    last: Month | None


class Extents:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._months: defaultdict[str, set[Month]] = defaultdict(set)
        self.subjects: defaultdict[str, set[str]] = defaultdict(set)

    def add(self, event: Event) -> None:
        kind, subject, _ = event.stream
        self._counts[kind] += sum(count for _, count, _ in event.slots) if isinstance(event, SeriesEvent) else 1
        self.subjects[kind].add(subject)
        self._months[kind].update(event.own_months or ())

    def _named(self, kind: str) -> Message:
        subjects = sorted(self.subjects[kind] - {""})
        first = [cell_text(kind, EVENT_TYPES[kind].SUBJECT, each) for each in subjects[:_SUBJECTS_NAMED]]
        rest = len(subjects) - len(first)
        return Message("change.and_others", first=first, count=rest) if rest else verbatim(first)

    def listed(self) -> tuple[Extent, ...]:
        months = self._months
        return tuple(
            Extent(kind, count, self._named(kind), min(months[kind], default=None), max(months[kind], default=None))
            for kind, count in self._counts.items()
        )

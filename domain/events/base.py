"""What every event has: a fixed type name, a stream, and a stamp once it is recorded."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import ClassVar, Generic, NamedTuple, TypeGuard, TypeVar

from pydantic import BaseModel, ConfigDict

from domain.basics.messages import Message
from domain.basics.source import Source
from domain.basics.time import Month


class Stream(NamedTuple):
    """The events of one kind about one unit, contract or area, in one month, one fiscal year or for all time."""

    kind: str
    subject: str
    period: str = ""

    @property
    def name(self) -> str:
        return f"{self.kind}/{self.period}/{self.subject}"

    @property
    def is_of_a_month(self) -> bool:
        return self.period[:1].isdecimal()

    @classmethod
    def named(cls, name: str) -> "Stream":
        kind, period, subject = name.split("/", 2)
        return cls(kind, subject, period)


class Model(BaseModel):
    """Validation stays at types alone, since stored events must open in every later release.

    Business checks go in `faults`, which runs only on what is about to be recorded.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, populate_by_name=True)


Key = tuple[Hashable, ...]


class Event(Model):
    TYPE: ClassVar[str]
    VERSION: ClassVar[int] = 1
    # What a fact is about: the name of the field that holds its unit, contract, area and so on.
    SUBJECT: ClassVar[str] = ""

    @classmethod
    def upcast(cls, data: dict[str, object], version: int) -> dict[str, object]:
        """Turns the data of `version` into that of the next. A type that raises VERSION overrides this."""
        raise ValueError(f"{cls.TYPE} has no version {version}")

    @property
    def stream(self) -> Stream:
        raise NotImplementedError

    @property
    def of_month(self) -> Month | None:
        return None

    @property
    def first_day(self) -> date | None:
        """The first day whose figures it can touch. None: any."""
        return self.of_month.first_day if self.of_month else None

    @property
    def own_months(self) -> list[Month] | None:
        """Those that it is itself about. None: any."""
        return [Month.of(self.first_day)] if self.first_day else None


class Column:
    """Marks a field as a table column: its Japanese headings, its limits, and the names of its coded values."""

    def __init__(
        self,
        *headings: str,
        places: int = 0,
        low: int | None = 0,
        high: int | None = None,
        codes: Mapping[str, str] | None = None,
    ) -> None:
        self.headings = headings
        self.places = places
        self.low = low
        self.high = high
        self.codes = codes or {}


class Record(Event):
    """A fact with a key. A later record with the same key corrects it."""

    KEY: ClassVar[tuple[str, ...]]
    # Its dates that rightly lie ahead, or far from the rest.
    AHEAD: ClassVar[tuple[str, ...]] = ()

    @property
    def subject_id(self) -> str:
        return str(getattr(self, self.SUBJECT)) if self.SUBJECT else ""

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, self.subject_id, self.period)

    @property
    def period(self) -> str:
        """A unit's facts are filed by fiscal year, so that evidence for one contract holds none of the next one's."""
        return ""

    @property
    def key(self) -> Key:
        return tuple([getattr(self, name) for name in self.KEY])

    @classmethod
    def has_id(cls) -> bool:
        """Whether its key is an id, which each unit, contract or document may use for a record of its own."""
        return bool(cls.SUBJECT) and cls.SUBJECT not in cls.KEY

    def faults(self) -> Iterator[Message]:
        yield from ()


class Withdrawal(Event):
    """Takes back the record at a position of the same stream."""

    TYPE = "withdrawal"

    kind: str
    subject: str
    period: str = ""
    withdraws: int

    @property
    def stream(self) -> Stream:
        return Stream(self.kind, self.subject, self.period)


class Stamp(NamedTuple):
    """Who recorded an event, when and why. `command` is the position of the first event recorded with it."""

    command: int
    recorded_at: datetime
    actor: str
    reason: str
    # The command that this one takes back.
    undoes: int | None = None


class Origin(NamedTuple):
    file: str
    sha256: str
    row: int | None = None


E = TypeVar("E", bound=Event, covariant=True)


@dataclass(slots=True)
class Recorded(Generic[E]):
    position: int
    event: E
    stamp: Stamp
    origin: Origin | None

    @property
    def source(self) -> Source:
        return Source(self.position, self.origin and self.origin.file, self.origin and self.origin.row)


AnyRecorded = Recorded[Event]


def holds(recorded: AnyRecorded, kind: type[E]) -> TypeGuard[Recorded[E]]:
    return type(recorded.event) is kind


class Draft(NamedTuple):
    """An event that is not recorded yet."""

    event: Event
    origin: Origin | None = None

    @classmethod
    def of(cls, draft: "Draft | Event") -> "Draft":
        return draft if isinstance(draft, Draft) else cls(draft)

"""What the rules may ask of the ledger."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from domain.basics.time import Month
from domain.events.base import Record, Recorded
from domain.events.series import SeriesEvent
from domain.settlement.series import History

R = TypeVar("R", bound=Record)


class Facts(Protocol):
    """The ledger as of one position. Every read names its stream, so evidence can show that none was left out."""

    def records(self, kind: type[R], subject: str, period: str = "") -> Sequence[Recorded[R]]:
        """Those that stand, in the order of their recording."""

    def of_year(self, kind: type[R], unit: str, year: int) -> Sequence[Recorded[R]]:
        """A unit's records of one fiscal year, with those that belong to no single year."""

    def history(self, kind: type[SeriesEvent], subject: str, month: Month) -> dict[str | None, History]:
        """A series' events, by site or cause."""

    def preload(self, subjects: Iterable[str], months: Iterable[Month]) -> None:
        """Says what is about to be read, so that it can be fetched at once."""

"""A form's number that changes from given days."""

from dataclasses import dataclass
from datetime import date
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Dated(Generic[T]):
    # Each value with its first day, in the order of the days.
    steps: tuple[tuple[date, T], ...]

    def on(self, day: date) -> T | None:
        """None before the first step: that is a gap."""
        return next((value for start, value in reversed(self.steps) if start <= day), None)

"""What a form's dataclass says about its fields, in `Annotated`, for the reading of a form's values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Key:
    """The field's key, where that is not its name. `at_top` lifts it out of the table of the part that holds it."""

    name: str
    at_top: bool = False


@dataclass(frozen=True)
class Within:
    """The sensible values of a number, or of every number in a list or table. Without it: none below 0."""

    low: int = 0
    high: int = 10**12


@dataclass(frozen=True)
class Changes:
    """On which days the rules can honour a change of a plain field, or of every field of a part.

    A contract holds its form as of its first day, so a year needs nothing of the rules. For a month or a day they must
    ask `Form.on`. With `own_gaps` they also note a missing value where they use it; otherwise it withholds the month.
    """

    each: Literal["day", "month", "year", "never"] = "year"
    own_gaps: bool = False


@dataclass(frozen=True)
class ReadBy:
    """For a value with a notation of its own. The function raises a `Refusal` that says what is expected."""

    read: Callable[[Any], Any]


class AnyKey:
    """A table that may have entries which the built-in form has not."""


class Offered:
    """Readings: the field's default lists those that the rules know, and a form names the answer it takes first."""


DAILY = Changes("day", own_gaps=True)
MONTHLY = Changes("month")
MONTHLY_WHERE_USED = Changes("month", own_gaps=True)
UNDATED = Changes("never")
SHARE = Within(0, 1)

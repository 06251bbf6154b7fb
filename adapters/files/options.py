"""What the user says about all the files of one import."""

from dataclasses import dataclass
from typing import Literal

from domain.basics.messages import Message, Refusal

TimeLabel = Literal["start", "end"]
Tax = Literal["included", "excluded"]
# In minutes. Each divides a half hour, or is two of them.
INTERVALS = (60, 30, 15, 10, 5, 1)


def check_choice(key: str, value: object, known: tuple[object, ...]) -> None:
    if value is not None and value not in known:
        raise Refusal(Message("terms.unknown_value", key=key, value=str(value), known=[str(each) for each in known]))


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    time_label: TimeLabel | None = None
    interval: int | None = None
    imbalance_tax: Tax | None = None
    skip_empty: bool = False

    def __post_init__(self) -> None:
        check_choice("time_label", self.time_label, ("start", "end"))
        check_choice("interval", self.interval, INTERVALS)
        check_choice("imbalance_tax", self.imbalance_tax, ("included", "excluded"))

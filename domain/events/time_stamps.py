"""A third party's word on when the ledger already stood as it did."""

from datetime import datetime

from domain.events.base import Event, Stream


class TimeStamped(Event):
    """`reply` is the authority's RFC 3161 response over `checkpoint`, in base64. The rest is read from those two."""

    TYPE = "time_stamp"

    checkpoint_position: int
    stamped_at: datetime
    authority: str
    checkpoint: str
    reply: str

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, "")

    def says_the_same_as(self, other: "TimeStamped") -> bool:
        return (self.checkpoint, self.stamped_at, self.authority) == (
            other.checkpoint,
            other.stamped_at,
            other.authority,
        )

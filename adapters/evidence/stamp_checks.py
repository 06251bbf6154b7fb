"""What checked time stamps show. It stands apart so that a ledger with none never loads the ASN.1 libraries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from domain.basics.messages import Message
from domain.basics.time import jst


@dataclass(frozen=True)
class CheckedStamp:
    """The events through `position` existed by `at`, says `authority`.

    It is `trusted` if a named root vouches for it, and has a `doubt` if roots were named and none does.
    """

    position: int
    at: datetime
    authority: str
    trusted: bool
    doubt: Message | None = None

    def said(self) -> Message:
        values = {"position": self.position, "at": f"{jst(self.at):%Y-%m-%d %H:%M:%S}", "authority": self.authority}
        if self.doubt:
            return Message("stamp.not_vouched_for", why=self.doubt, **values)
        return Message("stamp.existed_by" if self.trusted else "stamp.claimed", **values)


def what_existed(stamps: Sequence[CheckedStamp], last: int) -> Iterator[Message]:
    """`last` is the last position that matters to whoever asks."""
    if stamps and not any(each.trusted or each.doubt for each in stamps):
        yield Message("stamp.unchecked", count=len(stamps))
    elif reached := [each.position for each in stamps if each.trusted]:
        yield from (each.said() for each in stamps)
        if max(reached) < last:
            yield Message("stamp.later_unstamped", position=max(reached))
        yield Message("stamp.revocation_unchecked")


def unproven(stamps: Sequence[CheckedStamp]) -> list[Message]:
    """The faults, for someone who named roots.

    A stamp can never be taken out of a ledger, so one under another root fails nothing while some other holds.
    """
    if any(each.trusted for each in stamps):
        return []
    return [each.said() for each in stamps] or [Message("stamp.none_to_check")]

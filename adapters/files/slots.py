"""The ways in which a file names a half-hour slot, or a period of some other number of `minutes`."""

import re
from collections.abc import Sequence
from functools import lru_cache

from adapters.files.moments import DAY_SECONDS, clock_seconds, plain, read_moment, time_of_day
from adapters.files.options import TimeLabel
from domain.basics.messages import Message, Refusal
from domain.basics.time import SLOT_SECONDS, SLOTS_A_DAY, seconds

DAY_MINUTES = 1440
# Added to a slot that a cell names in full, with its date, to tell it from a slot of the day.
DATED = 2**40
_NUMBER = re.compile(r"(?:第|コマ|slot ?|#)?([0-9]{1,3}|1[0-4][0-9]{2})(?:\.0+)? ?(?:コマ目?)?")
_OUR_LABEL = re.compile(r"(.+?) ?\(#([0-9]{1,2})\)")


def slot_number(text: str, minutes: int = 30) -> int | None:
    """0030 and 130 are times, unless a day has that many periods."""
    found = _NUMBER.fullmatch(plain(text))
    if not found or (len(found[1]) > 2 and (minutes >= 15 or found[1].startswith("0"))):
        return None
    return int(found[1])


def span_of(text: str) -> tuple[int, int] | None:
    """The second of the day at which `14:00-14:30`, `14:00-14:29` or `14時台` starts, and its length in minutes."""
    if hour := re.fullmatch("([01]?[0-9]|2[0-3])時台", plain(text)):
        return int(hour[1]) * 3600, 60
    ends = [clock_seconds(part.strip()) for part in re.split("[-~〜―—]|から|to", plain(text))]
    if len(ends) != 2 or ends[0] is None or ends[1] is None:
        return None
    length = -(-((ends[1] - ends[0]) % DAY_SECONDS) // 60)
    return ends[0], length + (length % 5 == 4)


def _off_the_grid(text: str, minutes: int) -> Refusal:
    return Refusal(Message("file.not_a_half_hour" if minutes == 30 else "file.off_interval", value=text, count=minutes))


def slot_range(text: str, minutes: int = 30) -> int | None:
    """The slot of the day, from 0, of `14:00-14:30`."""
    if (span := span_of(text)) is None:
        return None
    if span[0] % (minutes * 60) or span[0] >= DAY_SECONDS or span[1] != minutes:
        # A time with an offset, such as 14:00-05:00, is no range either.
        raise _off_the_grid(text, minutes)
    return span[0] // (minutes * 60)


def labelled_slot(text: str) -> int | None:
    """The slot since 1970 of `2026-08-01 15:00 (#31)`, which is how we print one."""
    if not (found := _OUR_LABEL.fullmatch(plain(text))):
        return None
    slot, rest = divmod(seconds(read_moment(found[1])), SLOT_SECONDS)
    if rest or slot % SLOTS_A_DAY + 1 != int(found[2]):
        raise Refusal(Message("file.label_disagrees", value=text))
    return slot


def boundary(text: str, minutes: int = 30) -> int:
    """The edge between two slots that a time names: of the day, or DATED."""
    second, dated = time_of_day(text), 0
    if second is None:
        try:
            second, dated = seconds(read_moment(text)), DATED
        except Refusal as refusal:
            if refusal.messages[0].key != "file.not_a_date":
                raise
            raise Refusal(Message("file.not_a_slot", value=text)) from None
    if second % (minutes * 60):
        raise _off_the_grid(text, minutes)
    return second // (minutes * 60) + dated


def read_slot(text: str, label: TimeLabel | None, numbered: bool, alone: bool = True, minutes: int = 30) -> int:
    """A slot of the day from 0, or a DATED one. `alone`: no other column of the row names the slot."""
    a_day = DAY_MINUTES // minutes
    if numbered and (number := slot_number(text, minutes)) is not None:
        if not 1 <= number <= a_day:
            raise Refusal(Message("file.not_a_slot", value=text))
        return number - 1
    if (slot := slot_range(text, minutes)) is not None:
        return slot
    edge = boundary(text, minutes)
    if label is None:
        raise Refusal(Message("file.bare_time", value=text))
    if label == "start" and plain(text).startswith("24") and edge == a_day:
        raise Refusal(Message("file.starts_at_24", value=text))
    if label == "end" and edge == 0:
        if alone:
            raise Refusal(Message("file.ends_at_0", value=text))
        edge = a_day
    return edge - (label == "end")


@lru_cache(maxsize=4096)
def bare_edge(text: str, minutes: int = 30) -> int | None:
    """The edge of the day, if the text is a bare time."""
    try:
        if slot_number(text) is not None or span_of(text) is not None:
            return None
        edge = boundary(text, minutes)
    except Refusal:
        return None
    if re.search("(^|[ t])24(:|時|00$)", plain(text)):
        return DAY_MINUTES // minutes
    return (edge - DATED if edge > DATED // 2 else edge) % (DAY_MINUTES // minutes)


def label_shown(times: Sequence[tuple[int, int]], a_day: int) -> TimeLabel | None:
    """From each time's edge of the day, and since 1970, in the order of the file. Only midnight can show it."""
    edges, moments = [edge for edge, _ in times], {moment for _, moment in times}
    if a_day in edges:
        return None if 0 in edges else "end"
    if 0 not in edges or max(moments) % a_day == 0:
        return None
    # 0:00 may be how the file writes 24:00: under the next date, running on from 23:30, or last under its own.
    runs_on = min(moments) % a_day and any(each - 1 in moments for each in moments if not each % a_day)
    return None if runs_on or (edges[-1] == 0 and edges[0] != a_day - 1) else "start"

"""The ways in which a file names a half-hour slot."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Literal

from adapters.files.moments import DAY_SECONDS, clock_seconds, plain, read_moment, time_of_day
from domain.basics.messages import Message, Refusal
from domain.basics.time import SLOT_SECONDS, SLOTS_A_DAY, seconds

TimeLabel = Literal["start", "end"]
# Added to a slot that a cell names in full, with its date, to tell it from a slot of the day.
DATED = 2**40
_NUMBER = re.compile(r"(?:第|コマ|slot ?|#)?([0-9]{1,2})(?:\.0+)? ?(?:コマ目?)?")


def slot_number(text: str) -> int | None:
    found = _NUMBER.fullmatch(plain(text))
    return int(found[1]) if found else None


def slot_range(text: str) -> int | None:
    """The slot of the day, from 0, of `14:00-14:30`."""
    ends = [clock_seconds(part.strip()) for part in re.split("[-~〜―—]|から|to", plain(text))]
    if len(ends) != 2 or ends[0] is None or ends[1] is None:
        return None
    if ends[0] % SLOT_SECONDS or ends[0] >= DAY_SECONDS or (ends[1] - ends[0]) % DAY_SECONDS not in (1800, 1799, 1740):
        # A time with an offset, such as 14:00-05:00, is no range either.
        raise Refusal(Message("file.not_a_half_hour", value=text))
    return ends[0] // SLOT_SECONDS


def boundary(text: str) -> int:
    """The half hour that a time names: of the day, or DATED."""
    second, dated = time_of_day(text), 0
    if second is None:
        try:
            second, dated = seconds(read_moment(text)), DATED
        except Refusal as refusal:
            if refusal.messages[0].key != "file.not_a_date":
                raise
            raise Refusal(Message("file.not_a_slot", value=text)) from None
    if second % SLOT_SECONDS:
        raise Refusal(Message("file.not_a_half_hour", value=text))
    return second // SLOT_SECONDS + dated


def read_slot(text: str, label: TimeLabel | None, numbered: bool, alone: bool = True) -> int:
    """A slot of the day from 0, or a DATED one. `alone`: no other column of the row names the slot."""
    if numbered and (number := slot_number(text)) is not None:
        if not 1 <= number <= SLOTS_A_DAY:
            raise Refusal(Message("file.not_a_slot", value=text))
        return number - 1
    if (slot := slot_range(text)) is not None:
        return slot
    edge = boundary(text)
    if label is None:
        raise Refusal(Message("file.bare_time", value=text))
    if label == "start" and plain(text).startswith("24") and edge == SLOTS_A_DAY:
        raise Refusal(Message("file.starts_at_24", value=text))
    if label == "end" and edge == 0:
        if alone:
            raise Refusal(Message("file.ends_at_0", value=text))
        edge = SLOTS_A_DAY
    return edge - (label == "end")


@lru_cache(maxsize=4096)
def bare_edge(text: str) -> int | None:
    """The half hour of the day, if the text is a bare time."""
    try:
        if slot_number(text) is not None or slot_range(text) is not None:
            return None
        edge = boundary(text)
    except Refusal:
        return None
    if re.search("(^|[ t])24(:|時|00$)", plain(text)):
        return SLOTS_A_DAY
    return (edge - DATED if edge > DATED // 2 else edge) % SLOTS_A_DAY


def label_shown(times: Sequence[tuple[int, int]]) -> TimeLabel | None:
    """From each time's half hour of the day, and since 1970, in the order of the file. Only midnight can show it."""
    edges, moments = [edge for edge, _ in times], {moment for _, moment in times}
    if SLOTS_A_DAY in edges:
        return None if 0 in edges else "end"
    if 0 not in edges or max(moments) % SLOTS_A_DAY == 0:
        return None
    # 0:00 may be how the file writes 24:00: under the next date, running on from 23:30, or last under its own.
    runs_on = min(moments) % SLOTS_A_DAY and any(each - 1 in moments for each in moments if not each % SLOTS_A_DAY)
    return None if runs_on or (edges[-1] == 0 and edges[0] != SLOTS_A_DAY - 1) else "start"


def slot_columns(headings: Sequence[str], label: TimeLabel | None = None) -> dict[int, int]:
    """Of a day to a row: each column that is a slot, and that slot from 0. Empty for any other table."""

    def ranged(heading: str) -> int | None:
        try:
            return slot_range(heading)
        except Refusal:
            return None

    def read_by(read: Callable[[str], int | None]) -> dict[int, int]:
        columns = {index: read(heading) for index, heading in enumerate(headings) if heading}
        return {index: value for index, value in columns.items() if value is not None}

    numbers = {index: number - 1 for index, number in read_by(slot_number).items()}
    ranges, edges = read_by(ranged), read_by(bare_edge)
    order = list(edges.values())
    if order and (label == "end" or SLOTS_A_DAY in order or order == [*range(1, SLOTS_A_DAY), 0]):
        edges = {index: (edge - 1) % SLOTS_A_DAY for index, edge in edges.items()}
    for found in numbers, ranges, edges:
        if sorted(found.values()) == list(range(SLOTS_A_DAY)):
            return found
    return {}

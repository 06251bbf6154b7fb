"""What is wrong or odd in the rows of files, gathered so that all of it can be told at once."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from domain.basics.messages import Message
from domain.events.base import Origin

_EXAMPLES = 3
_RANGES = 12
_GROUPS = 200


@dataclass
class _Group:
    count: int = 0
    examples: list[tuple[int, Message]] = field(default_factory=list)
    ranges: list[list[int]] = field(default_factory=list)


def located(file: str, row: int | None, column: str | None, why: Message) -> Message:
    key = "file.at_file"
    if row:
        key = "file.at_cell" if column else "file.at_row"
    return Message(key, file=file, row=row, column=column, why=why)


class Faults:
    """Up to `in_full` are each told. Beyond that, those of one file, column and cause are told as a group."""

    def __init__(self, in_full: int = 1000) -> None:
        self.count = 0
        self._in_full = in_full
        self._groups: dict[tuple[str, str | None, str], _Group] = {}
        self._by_cause = Counter[str]()

    def __bool__(self) -> bool:
        return self.count > 0

    def add(self, file: str, why: Message, rows: Sequence[int] = (0,), column: str | None = None) -> None:
        group = self._groups.setdefault((file, column, why.key), _Group())
        room = max(self._in_full - self.count, _EXAMPLES - len(group.examples), 0)
        group.examples += [(row, why) for row in rows[:room]]
        for row in rows:
            if group.ranges and group.ranges[-1][1] + 1 == row:
                group.ranges[-1][1] = row
            elif len(group.ranges) > _RANGES:
                break
            elif row:
                group.ranges.append([row, row])
        group.count += len(rows)
        self.count += len(rows)
        self._by_cause[why.key] += len(rows)

    def count_of(self, causes: Iterable[str]) -> int:
        return sum(self._by_cause[each] for each in causes)

    def at(self, origin: Origin | None, why: Message) -> None:
        self.add(origin.file if origin else "", why, [origin.row or 0] if origin else [0])

    def messages(self) -> list[Message]:
        def told(file: str, row: int, column: str | None, why: Message) -> Message:
            return located(file, row, column, why) if file else why

        if self.count <= self._in_full:
            each = [
                (file, row, column, why) for (file, column, _), g in self._groups.items() for row, why in g.examples
            ]
            return list(dict.fromkeys(told(*fault) for fault in sorted(each, key=lambda fault: fault[:2])))
        found, groups = [], list(self._groups.items())
        for (file, column, _), group in groups[:_GROUPS]:
            found += [told(file, row, column, why) for row, why in group.examples[:_EXAMPLES]]
            if group.count > _EXAMPLES:
                rows = [f"{low}-{high}" if high > low else str(low) for low, high in sorted(group.ranges)[:_RANGES]]
                rows += ["…"] if len(group.ranges) > _RANGES else []
                alike = Message("file.alike_in_rows" if rows else "file.alike", count=group.count, rows=rows)
                found.append(told(file, 0, None, alike))
        if rest := sum(group.count for _, group in groups[_GROUPS:]):
            found.append(Message("ledger.and_more", count=rest))
        return found


def row_ranges(rows: Iterable[int]) -> list[str]:
    """`2-7`, `9`, and so on."""
    runs = [[row for _, row in run] for _, run in groupby(enumerate(sorted(set(rows))), lambda pair: pair[1] - pair[0])]
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]

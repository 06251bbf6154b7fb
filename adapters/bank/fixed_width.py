"""全銀 入出金取引明細 and 振込入金通知: records of 200 bytes. Positions are counted from 1, as their layouts do."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from adapters.bank.lines import ReadLine
from adapters.files.faults import located
from domain.basics.messages import Message, Refusal
from domain.events.base import Origin
from domain.settlement.calendar import DAY

_WIDTH = 200
_STATEMENT, _NOTICE = "03", "01"
_BEFORE_REIWA = 2018


def is_fixed_width(content: bytes) -> bool:
    return re.match(rb"10[13][01][0-9]{18}", content) is not None


class _Record(NamedTuple):
    data: bytes
    origin: Origin

    def refusal(self, why: Message) -> Refusal:
        return Refusal(located(self.origin.file, self.origin.row, None, why))

    def text(self, first: int, last: int) -> str:
        return "".join(filter(str.isprintable, self.data[first - 1 : last].decode("cp932", "replace"))).strip()

    def number(self, first: int, last: int) -> int:
        if not (digits := self.data[first - 1 : last]).isdigit():
            raise self.refusal(Message("bank.not_digits", first=first, last=last, value=self.text(first, last)))
        return int(digits)

    def day(self, first: int, today: date) -> date:
        """A western year, read as one of Reiwa, would lie years ahead."""
        year, month, day = (self.number(first + step, first + step + 1) for step in (0, 2, 4))
        with suppress(ValueError):
            if year and (found := date(_BEFORE_REIWA + year, month, day)) <= today + 366 * DAY:
                return found
        raise self.refusal(Message("bank.not_an_era_date", value=self.text(first, first + 5)))


def _records(content: bytes, file: Origin) -> Iterator[_Record]:
    content = content.rstrip(b"\r\n\x1a")
    if b"\n" in content or b"\r" in content:
        pieces = content.splitlines()
    else:
        pieces = [content[start : start + _WIDTH] for start in range(0, len(content), _WIDTH)]
    for row, piece in enumerate(pieces, 1):
        record = _Record(piece.ljust(_WIDTH), file._replace(row=row))
        if len(piece) > _WIDTH:
            raise record.refusal(Message("bank.record_too_long", length=len(piece)))
        yield record


def _account(header: _Record) -> str:
    number = header.number(64, 73) if header.text(2, 3) == _STATEMENT else header.number(61, 67)
    return f"{header.number(23, 26):04}-{header.number(42, 44):03}-{number:07}"


def _statement_line(record: _Record, account: str, today: date) -> ReadLine:
    if (side := record.text(22, 22)) not in ("1", "2"):
        raise record.refusal(Message("bank.in_or_out", value=side))
    yen, name = record.number(25, 36), record.text(82, 129) or record.text(160, 179)
    signed, is_reversal = yen if side == "1" else -yen, record.text(23, 24) == "19"
    return ReadLine(account, record.day(10, today), signed, name, record.origin, record.text(2, 9), is_reversal)


def _notice_line(record: _Record, account: str, today: date) -> ReadLine:
    # An amount of eleven digits or more has a place of its own.
    is_long = record.data[128:152].isdigit() and record.number(129, 140) > 0
    yen, cancels = record.number(129, 140) if is_long else record.number(20, 29), record.text(128, 128) == "1"
    on, name = record.day(8, today), record.text(50, 97)
    return ReadLine(account, on, -yen if cancels else yen, name, record.origin, record.text(2, 7), cancels)


def _count_and_sum(amounts: Sequence[int]) -> tuple[int, int]:
    return len(amounts), sum(map(abs, amounts))


def _check_trailer(trailer: _Record, kind: str, lines: Sequence[ReadLine]) -> None:
    amounts = [line.yen for line in lines]
    taken_in = _count_and_sum([yen for yen in amounts if yen >= 0])
    stated = [(trailer.number(2, 7), trailer.number(8, 20 if kind == _STATEMENT else 19))]
    if kind == _STATEMENT:
        stated.append((trailer.number(21, 26), trailer.number(27, 39)))
        found = [taken_in, _count_and_sum([yen for yen in amounts if yen < 0])]
        if trailer.text(55, 61) and trailer.number(55, 61) != len(lines):
            raise trailer.refusal(Message("bank.count_differs", stated=trailer.number(55, 61), found=len(lines)))
    else:
        # The layout does not say whether its total counts the transfers that were cancelled.
        found = stated if stated == [_count_and_sum(amounts)] else [taken_in]
    for (count, yen), (found_count, found_yen) in zip(stated, found, strict=True):
        if (count, yen) != (found_count, found_yen):
            raise trailer.refusal(
                Message("bank.total_differs", count=count, yen=yen, found_count=found_count, found_yen=found_yen)
            )


def read_fixed_width(content: bytes, file: Origin, today: date) -> list[ReadLine]:
    *records, end = _records(content, file)
    lines: list[ReadLine] = []
    header, first, accounts = None, 0, 0
    for record in records:
        sort = record.text(1, 1)
        if sort == "1" and header is None and record.text(2, 3) in (_STATEMENT, _NOTICE):
            header, first, accounts = record, len(lines), accounts + 1
        elif sort == "2" and header:
            read = _statement_line if header.text(2, 3) == _STATEMENT else _notice_line
            lines.append(read(record, _account(header), today))
        elif sort == "8" and header:
            _check_trailer(record, header.text(2, 3), lines[first:])
            header = None
        else:
            raise record.refusal(Message("bank.out_of_place", value=sort))
    if header or not accounts or end.text(1, 1) != "9":
        raise end.refusal(Message("bank.cut_short"))
    if end.text(2, 16):
        for stated, found in (end.number(2, 11), len(records) + 1), (end.number(12, 16), accounts):
            if stated != found:
                raise end.refusal(Message("bank.count_differs", stated=stated, found=found))
    return lines

"""Deadlines as an iCalendar file (RFC 5545)."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import UTC, datetime
from hashlib import sha256

from domain.basics.messages import Lang
from domain.basics.time import JST
from projections.cash.deadlines import Deadline

# A calendar must hold a component. With this one it does when nothing is due, and a subscription can come up empty.
_TIME_ZONE = (
    "BEGIN:VTIMEZONE",
    "TZID:Asia/Tokyo",
    "BEGIN:STANDARD",
    "DTSTART:19700101T000000",
    "TZOFFSETFROM:+0900",
    "TZOFFSETTO:+0900",
    "END:STANDARD",
    "END:VTIMEZONE",
)


def _folded(line: str) -> str:
    """At 75 bytes, and never inside a character."""
    parts = [""]
    for character in line:
        if len((parts[-1] + character).encode()) > 75:
            parts.append(" ")
        parts[-1] += character
    return "\r\n".join(parts)


def calendar_of(deadlines: Iterable[Deadline], lang: Lang, now: datetime) -> bytes:
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//komacho//deadlines//EN", *_TIME_ZONE]
    seen = Counter[str]()
    for each in deadlines:
        summary = re.sub(r"([\\;,])", r"\\\1", f"{each.contract}: {each.what.text(lang)}")
        timed = f"DTSTART:{each.at.replace(tzinfo=JST).astimezone(UTC):%Y%m%dT%H%M%SZ}"
        # The same deadline keeps its id, so that a calendar which reads the file again updates it.
        seen[each.id] += 1
        uid = sha256(f"{each.id}/{seen[each.id]}".encode()).hexdigest()[:32]
        lines += [
            "BEGIN:VEVENT",
            f"UID:{uid}@komacho",
            f"DTSTAMP:{now.astimezone(UTC):%Y%m%dT%H%M%SZ}",
            timed if each.at.hour else f"DTSTART;VALUE=DATE:{each.at:%Y%m%d}",
            "SUMMARY:" + "\\n".join(summary.splitlines()),
            "END:VEVENT",
        ]
    return "".join(_folded(line) + "\r\n" for line in [*lines, "END:VCALENDAR"]).encode()

"""The time that a command is stamped with. A stamp stays for ever, so a clock that looks wrong must be confirmed."""

import os
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from sqlalchemy import func, select

from adapters.store.demo import is_demo, time_in_story
from adapters.store.read_tables import utc_text
from adapters.store.schema import FORMAT_VERSION, commands
from adapters.store.store import Access
from domain.basics.messages import Message, Refusal
from domain.basics.time import jst

# Just short of a year, so that a clock set to the next one is caught.
_LONGEST_REST = timedelta(days=360)
# A ledger of an earlier format may come out of the archive, where books are kept for seven years.
_LONGEST_ARCHIVED = timedelta(days=7 * 366)
# Machines that share a ledger differ by seconds, or by a time zone that was set wrongly.
_LARGEST_SKEW = timedelta(days=1)


def now() -> datetime:
    return datetime.now(UTC)


def trusts_clock(stated: bool) -> bool:
    return stated or os.environ.get("KOMACHO_TRUST_CLOCK", "").lower() in ("1", "true", "yes")


def _shown(moment: datetime) -> str:
    return f"{jst(moment):%Y-%m-%d %H:%M}"


def _longest_rest(ledger_id: str, found_format: int) -> timedelta:
    if is_demo(ledger_id):
        return timedelta.max
    return _LONGEST_REST if found_format == FORMAT_VERSION else _LONGEST_ARCHIVED


def time_to_stamp(access: Access, found_format: int, is_trusted: bool) -> datetime:
    """Held against the last stamp and not the latest, so that one confirmation leaves a wrong stamp behind."""
    clock, ledger_id = now(), access.store.ledger_id
    if told := time_in_story(ledger_id):
        return min(told.astimezone(UTC), clock)
    rows = access.rows(select(commands.c.recorded_at).order_by(commands.c.position.desc()).limit(1))
    if not rows:
        return clock
    last = datetime.fromisoformat(rows[0].recorded_at)
    if -_LARGEST_SKEW <= clock - last <= _longest_rest(ledger_id, found_format):
        return max(clock, last)
    if not is_trusted:
        key = "store.clock_ahead" if clock > last else "store.clock_behind"
        raise Refusal(Message(key, clock=_shown(clock), last=_shown(last)))
    return clock


def stamps_in_the_future(access: Access) -> Iterator[Message]:
    clock = now()
    query = select(func.count(), func.min(commands.c.position), func.max(commands.c.recorded_at))
    ((count, position, latest),) = access.rows(
        query.where(commands.c.recorded_at > utc_text(clock + timedelta(minutes=10)))
    )
    if count:
        stamp = _shown(datetime.fromisoformat(latest))
        yield Message("store.stamped_in_future", count=count, position=position, stamp=stamp, clock=_shown(clock))

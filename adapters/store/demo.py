"""The demo's ledger, the only kind whose events can be stamped with another time than the clock's.

Its id says what it is. Every hash of the chain rests on the id, so it says so for ever, and so does each copy of it.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from datetime import datetime
from secrets import token_hex

from adapters.store.store import Store
from domain.basics.messages import Message, Refusal

# Any other ledger's id is hexadecimal.
_PREFIX = "demo"
_story: ContextVar[tuple[str, datetime] | None] = ContextVar("story", default=None)


def is_demo(ledger_id: str) -> bool:
    return ledger_id.startswith(_PREFIX)


@contextmanager
def new_demo(location: str) -> Iterator[Callable[[datetime], None]]:
    """Creates a ledger where there is none, and yields what sets the time for that one ledger, until the block ends."""
    ledger_id = _PREFIX + token_hex(14)
    with closing(Store(location)) as store:
        taken = Refusal(Message("store.target_exists", ledger=store.database.name))
        if store.exists():
            raise taken
        store.use_wal()
        with store.creating(ledger_id) as connection:
            if connection is None:
                raise taken

    def move_to(moment: datetime) -> None:
        _story.set((ledger_id, moment))

    try:
        yield move_to
    finally:
        _story.set(None)


def time_in_story(ledger_id: str) -> datetime | None:
    told_of, moment = _story.get() or (None, None)
    return moment if told_of == ledger_id else None

"""A bundle's events, held against its chain, and that against its checkpoint."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from adapters.evidence import contents
from adapters.evidence.bag import Bag
from adapters.evidence.checkpoint import Chain, Checkpoint
from adapters.store.chain import digest_of, genesis, linked, stream_tag
from adapters.store.mapper import decode
from domain.basics.messages import Message, Refusal, refuse_if
from domain.events.base import AnyRecorded, Event, Model, Stream
from domain.events.columns import KWH_PLACES
from domain.events.series import SeriesEvent

_LINK = re.compile(rb"([0-9]{1,15}) ([0-9a-f]{64}) ([0-9a-f]{64})\n")
_MOST_EVENTS, _MOST_DIGITS, _MOST_LISTED, _HASH_BYTES = 500_000, 30, 20, 32


def _has_huge_decimal(value: Any) -> bool:
    if isinstance(value, Decimal):
        return abs(value.adjusted()) > _MOST_DIGITS or len(value.as_tuple().digits) > _MOST_DIGITS
    if isinstance(value, Model):
        value = tuple(vars(value).values())
    return isinstance(value, tuple) and any(map(_has_huge_decimal, value))


def _is_sane(event: Event) -> bool:
    """A few bytes could otherwise ask for an array or a number that fills the memory."""
    if not isinstance(event, SeriesEvent):
        return not _has_huge_decimal(event)
    counts = [[count for _, count, _ in runs] for runs in (event.slots, event.rows)]
    return 0 <= event.decimals <= KWH_PLACES and all(
        min(each) > 0 and sum(each) <= len(event.values.base64) for each in counts
    )


def _links(bag: Bag) -> Iterator[tuple[int, str, str]]:
    for line in bag.lines("data/chain.txt"):
        if not (link := _LINK.fullmatch(line)):
            raise Refusal(Message("evidence.unreadable", name="data/chain.txt"))
        yield int(link[1]), link[2].decode(), link[3].decode()


class BundledEvents:
    """Once made, each event is in the signed chain, under its own stream."""

    def __init__(self, bag: Bag, checkpoint: Checkpoint) -> None:
        self._bag, self._checkpoint = bag, checkpoint
        self.events: list[AnyRecorded] = []
        self._claimed: dict[int, tuple[str, str]] = {}
        self._hashes = bytearray()
        self._read_events()
        self._walk_chain()
        self.chain = Chain(checkpoint.ledger_id, checkpoint.position, self._hash_at, "evidence.checkpoint_later")

    def _read_events(self) -> None:
        self._bag.limit("data/events.jsonl", contents.EVENT_BYTES)
        for number, line in enumerate(self._bag.lines("data/events.jsonl"), 1):
            recorded, last = decode(line[:-1], number), next(reversed(self._claimed), 0)
            if not _is_sane(recorded.event) or recorded.position <= last or number > _MOST_EVENTS:
                raise Refusal(Message("evidence.unreadable", name=f"data/events.jsonl:{number}"))
            tag = stream_tag(self._checkpoint.ledger_id, recorded.event.stream)
            self._claimed[recorded.position] = tag, digest_of(line[:-1])
            self.events.append(recorded)

    def _walk_chain(self) -> None:
        head, unmatched = genesis(self._checkpoint.ledger_id), set(self._claimed)
        for position, tag, digest in _links(self._bag):
            head = linked(head, tag, digest)
            if position != head.position:
                raise Refusal(Message("evidence.chain_differs"))
            if self._claimed.get(position) == (tag, digest):
                unmatched.discard(position)
            self._hashes += bytes.fromhex(head.hash)
        if head != (self._checkpoint.position, self._checkpoint.hash):
            raise Refusal(Message("evidence.chain_differs"))
        refuse_if(Message("evidence.event_not_in_chain", position=each) for each in sorted(unmatched)[:_MOST_LISTED])

    def _hash_at(self, position: int) -> str:
        return self._hashes[(position - 1) * _HASH_BYTES : position * _HASH_BYTES].hex()

    def left_out_of(self, streams: Iterable[Stream]) -> list[Message]:
        """The links of these streams that have no event in the bundle."""
        names = {stream_tag(self._checkpoint.ledger_id, stream): stream.name for stream in streams}
        missing = (
            Message("evidence.left_out", position=position, stream=names[tag])
            for position, tag, _ in _links(self._bag)
            if tag in names and position not in self._claimed
        )
        return list(islice(missing, _MOST_LISTED))

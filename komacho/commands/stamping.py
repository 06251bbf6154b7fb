"""A third party's time on a checkpoint."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from adapters.evidence.small_files import read_small
from adapters.evidence.stamp_checks import CheckedStamp, unproven
from adapters.store.conditions import in_streams
from adapters.store.reader import Reader
from domain.basics.messages import Message, refuse_if
from domain.events.documents import Exported
from domain.events.time_stamps import TimeStamped
from komacho.arguments import FilePath
from komacho.commands.evidence import checkpoint
from komacho.queries.evidence import TimeStamp, time_stamp_of
from komacho.session import Session

if TYPE_CHECKING:
    from adapters.evidence.checkpoint import Chain
    from adapters.evidence.stamps import StampedCheckpoint


@dataclass(frozen=True)
class Stamped:
    """`recorded` is False where the ledger already had it."""

    recorded: bool
    stamp: TimeStamp
    trusted: bool
    notices: tuple[Message, ...]


def chain_of(reader: Reader) -> "Chain":
    from adapters.evidence.checkpoint import Chain

    def hash_at(position: int) -> str:
        return next((link.hash for link in reader.links(position - 1, position)), "")

    return Chain(reader.ledger_id, reader.head.position, hash_at, "evidence.checkpoint_beyond")


def _record(session: Session, found: "StampedCheckpoint", roots: Sequence[FilePath]) -> Stamped:
    from adapters.evidence.stamps import checked

    (judged,), event = checked([found], [Path(each) for each in roots]), found.event()
    refuse_if(unproven([judged]) if roots else ())
    with session.book("time_stamp") as book:
        same = [each for each in book.facts().events(TimeStamped, "") if each.event.says_the_same_as(event)]
        if not same:
            book.append([event])
        recorded = same[0] if same else book.facts().events(TimeStamped, "")[-1]
    limit = Message("stamp.revocation_unchecked") if roots else Message("stamp.unchecked", count=1)
    return Stamped(not same, time_stamp_of(recorded), judged.trusted, (judged.said(), limit))


def record_reply(
    session: Session, reply: FilePath, of: FilePath | None, roots: Sequence[FilePath], key_file: FilePath | None
) -> Stamped:
    from adapters.evidence import keys, stamps
    from adapters.evidence.checkpoint import checkpoint_in
    from adapters.evidence.tokens import REPLY_BYTES, read_token

    chain, name = chain_of(session.reader()), str(reply)
    token = read_token(read_small(Path(reply), REPLY_BYTES), name)
    if of is None:
        asked = stamps.checkpoint_asked_about(token, chain, keys.signing_key(keys.key_path(key_file)), name)
    else:
        asked = checkpoint_in(Path(of))
    return _record(session, stamps.stamped(asked, token, chain, name), roots)


def ask_authority(
    session: Session, url: str, out: FilePath | None, roots: Sequence[FilePath], key_file: FilePath | None
) -> Stamped:
    from adapters.evidence import authority, stamps
    from adapters.evidence.tokens import read_roots, read_token

    # A stamp can cost money, so whatever can be refused is refused first.
    host = authority.host_of(url)
    read_roots([Path(each) for each in roots])
    asked = checkpoint(session, out, key_file)
    token = read_token(authority.ask(url, stamps.stamp_request(asked)), host)
    return _record(session, stamps.stamped(asked, token, chain_of(session.reader()), host), roots)


def check_recorded(reader: Reader, roots: Sequence[FilePath]) -> tuple[CheckedStamp, ...]:
    recorded = reader.facts().events(TimeStamped, "")
    if not recorded and not roots:
        return ()
    from adapters.evidence import stamps

    chain = chain_of(reader)
    found = [stamps.recorded_stamp(each.event, chain, f"#{each.position}") for each in recorded]
    return stamps.checked(found, [Path(each) for each in roots])


def last_to_stamp(reader: Reader) -> int:
    """A stamp is recorded after the position that it covers, and needs none itself. Nor does an export."""
    last = reader.events(~in_streams([TimeStamped.TYPE, Exported.TYPE]), limit=1)
    return last[0].position if last else 0

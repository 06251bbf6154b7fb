"""Remembers how a layout is read, and forgets it."""

from collections.abc import Iterator, Sequence
from itertools import count

from adapters.files.mapping import has_headings, is_for_same_tables
from domain.basics.messages import Message, Refusal
from domain.basics.names import suggestion
from domain.events.base import Draft, Origin, Recorded, Withdrawal
from domain.events.mappings import RememberedMapping
from komacho.session import Book, Session


def _withdrawal(old: Recorded[RememberedMapping]) -> Withdrawal:
    return Withdrawal(**old.event.stream._asdict(), withdraws=old.position)


def _named_apart(new: RememberedMapping, standing: Sequence[RememberedMapping]) -> RememberedMapping:
    """A name that another layout has is not taken from it."""
    taken = {each.layout for each in standing if not has_headings(each, new.headings)}
    names = (f"{new.layout} ({number})" if number > 1 else new.layout for number in count(1))
    return new.model_copy(update={"layout": next(name for name in names if name not in taken)})


def _drafts(book: Book, offered: RememberedMapping, origin: Origin) -> Iterator[Draft]:
    standing = book.facts().records(RememberedMapping, "")
    new = _named_apart(offered, [each.event for each in standing])
    if all(each.event != new for each in standing):
        replaced = [each for each in standing if is_for_same_tables(each.event, new)]
        yield from (Draft(_withdrawal(each), origin) for each in replaced if each.event.layout != new.layout)
        yield Draft(new, origin)


def remember(book: Book, offered: Sequence[tuple[RememberedMapping, Origin]], reason: str) -> list[Message]:
    """As a command of its own, so that undoing a wrong file leaves a right mapping."""
    notices = []
    for mapping, origin in offered:
        if drafts := list(_drafts(book, mapping, origin)):
            book.append(drafts)
            key = "importing.would_remember" if book.is_rehearsal else "importing.remembered"
            notices.append(Message(key, name=dict(drafts[-1].event)["layout"]))
    if notices:
        book.next_command(reason)
    return notices


def forget(session: Session, name: str, reason: str) -> RememberedMapping:
    with session.book(reason) as book:
        standing = {each.event.layout: each for each in book.facts().records(RememberedMapping, "")}
        if name not in standing:
            raise Refusal(Message("importing.unknown_mapping", name=name, hint=suggestion(name, standing)))
        book.append([_withdrawal(standing[name])])
        return standing[name].event

"""What a person is shown of a command's events before, or just after, they are recorded."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from domain.events.base import AnyRecorded, Draft
from komacho.commands.intake.changes import Changes
from komacho.queries.imports.extent import Extents
from komacho.queries.imports.values import Change, ChangedValue, Page, changes_of
from komacho.session import Book
from projections.facts.as_of import FactsAsOf

# A day's half hours, and a few more. Of a kind with more additions, only the count is told.
_FEW = 60
_MOST_SHOWN = 200


class Shown:
    def __init__(self, book: Book, before: Callable[[], FactsAsOf], next_position: int) -> None:
        self._book, self._before, self._next = book, before, next_position
        self._positions: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        self.extents = Extents()

    def note(self, drafts: Sequence[Draft]) -> None:
        for position, draft in enumerate(drafts, self._next):
            kind, subject, _ = draft.event.stream
            self._positions[kind, subject].append(position)
            if self._book.is_rehearsal:
                self.extents.add(draft.event)
        self._next += len(drafts)

    def _events(self, subjects: Sequence[tuple[str, str]]) -> Iterator[AnyRecorded]:
        for each in subjects:
            yield from self._book.events_at(self._positions[each])

    def _first(self, subjects: Sequence[tuple[str, str]], wanted: Sequence[Change]) -> list[ChangedValue]:
        page = Page(wanted, 0, _MOST_SHOWN)
        for event in changes_of(self._events(subjects), self._before):
            page.add(event)
            if page.is_full:
                break
        return page.values

    def values(self, changes: Changes) -> tuple[ChangedValue, ...]:
        """The first corrections and withdrawals, and in a preview the additions too, where they are few."""
        corrected = list(dict.fromkeys((each.kind, each.subject) for each in changes.corrections))
        few = {each.kind for each in changes.tallies() if 0 < each.added <= _FEW and self._book.is_rehearsal}
        added = [each for each in self._positions if each[0] in few]
        return (*self._first(corrected, ["corrected", "withdrawn"]), *self._first(added, ["added"]))

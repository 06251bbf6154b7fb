"""Compares what an import offers with what stands, and drafts events for the difference alone."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from adapters.files.faults import Faults
from adapters.files.offers import OfferedBands, OfferedRecord, OfferedSeries
from domain.basics.exact import Ints, Mask, spell, times
from domain.basics.messages import Message, verbatim
from domain.basics.time import Month, slot_label
from domain.events.balancing import PriceRegistration
from domain.events.base import Draft, Key, Origin, Record, Recorded, Stream, Withdrawal
from domain.events.series import Entries, Mark, SeriesEvent, end_to_end, joined
from domain.settlement.series import History, standing
from komacho.queries.imports.wording import record_fields
from projections.facts.as_of import FactsAsOf

_CORRECTIONS_LISTED = 1000
_VOID = Message("importing.void")


@dataclass(frozen=True)
class Correction:
    """`new` is None for a withdrawal."""

    kind: str
    subject: str
    key: str
    old: str
    new: str | None
    file: str | None
    row: int | None


@dataclass(frozen=True)
class Tally:
    """Of half-hour values, or of records."""

    kind: str
    added: int
    corrected: int
    withdrawn: int
    unchanged: int


def _flat(value: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flat(inner, f"{prefix}.{name}".lstrip("."))
    elif isinstance(value, list) and value and all(isinstance(inner, dict) for inner in value):
        for inner in value:
            yield from _flat(inner, f"{prefix}[{inner.get('id', inner.get('from', ''))}]")
    else:
        yield prefix, value


def _fields(record: Record) -> dict[str, Any]:
    fields = dict(_flat(record.model_dump(mode="json", by_alias=True, exclude_none=True)))
    if isinstance(record, PriceRegistration):
        del fields["band_from"], fields["sen"]
        bands = zip(record.band_from, record.sen, strict=True)
        fields |= {f"yen[{edge}~]": spell(Fraction(sen, 100)) for edge, sen in bands}
    return {name.removeprefix("terms.").removeprefix("values."): value for name, value in fields.items()}


def differing(old: Record | None, new: Record | None) -> tuple[str, str]:
    """Each side's fields that the other does not share."""
    sides = [_fields(each) if each else {} for each in (old, new)]
    names = [name for name in {**sides[0], **sides[1]} if sides[0].get(name) != sides[1].get(name)]
    shown = [", ".join(f"{name}={side.get(name, '-')}" for name in names) if side else "void" for side in sides]
    return shown[0], shown[1]


def _sides(one: Record | None, other: Record | None) -> tuple[Message, Message]:
    """As `differing`, in words."""
    fields = record_fields(one, other)
    first = [Message("importing.field_is", label=each.label, value=each.old) for each in fields]
    second = [Message("importing.field_is", label=each.label, value=each.new) for each in fields]
    return verbatim(first) if one else _VOID, verbatim(second) if other else _VOID


def key_text(key: Sequence[Any]) -> str:
    return " ".join(str(part) for part in key if part is not None)


def _value(entries: Entries, index: int) -> str:
    mark = Mark(0 if entries.marks is None else int(entries.marks[index]))
    text = spell(Fraction(int(entries.values[index]), 10**entries.decimals))
    if mark == Mark.VOID:
        return "void"
    return f"{text} ({mark.name.lower()})" if mark else text


def _told(entries: Entries, index: int) -> Message:
    mark, value = Mark(int(entries.all_marks[index])), spell(Fraction(int(entries.values[index]), 10**entries.decimals))
    if mark == Mark.VOID:
        return _VOID
    return Message(f"importing.marked_{mark.name.lower()}", value=value) if mark else verbatim(value)


def _compared(offered: Entries, old: Entries) -> tuple[Mask, Mask, Entries]:
    """For each offered entry: whether `old` has its key, whether it differs there, and that old entry."""
    if not len(old.slots):
        nothing = np.zeros(len(offered.slots), bool)
        return nothing, nothing, old
    order = np.argsort(old.keys, kind="stable")
    old = old.only(order[np.minimum(old.keys[order].searchsorted(offered.keys), len(order) - 1)])
    stands, decimals = old.keys == offered.keys, max(old.decimals, offered.decimals)
    was, now = (times(each.values, 10 ** (decimals - each.decimals)) for each in (old, offered))
    return stands, stands & ((was != now) | (old.all_marks != offered.all_marks)), old


class Changes:
    def __init__(self, faults: Faults, notices: Faults) -> None:
        self.faults, self.notices = faults, notices
        self.corrections: list[Correction] = []
        self._counts: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def tallies(self) -> tuple[Tally, ...]:
        names = "added", "corrected", "withdrawn", "unchanged"
        return tuple(Tally(kind, *(counts[name] for name in names)) for kind, counts in self._counts.items())

    def two_values(self, key: str, first: Origin | None, one: Message, second: Origin | None, other: Message) -> None:
        file, _, row = first or (None, None, None)
        self.faults.at(second, Message("file.two_values", key=key, value=other, other=one, file=file, row=row))

    def _list(self, stream: Stream, key: str, old: str, new: str | None, origin: Origin | None) -> None:
        if len(self.corrections) < _CORRECTIONS_LISTED:
            file, _, row = origin or (None, None, None)
            self.corrections.append(Correction(stream.kind, stream.subject, key, old, new, file, row))

    def agreed(self, offers: Iterable[tuple[str, OfferedRecord]]) -> dict[tuple[str, Key], OfferedRecord]:
        """One offer for each key of each unit, contract or document."""
        found: dict[tuple[str, Key], OfferedRecord] = {}
        for subject, offer in offers:
            first = found.setdefault((subject, offer.key), offer)
            if first.record != offer.record:
                one, other = _sides(first.record, offer.record)
                self.two_values(key_text(offer.key), first.origin, one, offer.origin, other)
        return found

    def count_unchanged(self, other: "Changes") -> None:
        for kind, counts in other._counts.items():
            self._counts[kind]["unchanged"] += counts["unchanged"]

    def registrations(self, facts: FactsAsOf, unit: str, offers: Sequence[OfferedBands]) -> Iterator[OfferedRecord]:
        """Bands that are offered replace all that stand. Void rows alone take away only their own."""
        keyed: defaultdict[tuple[Any, ...], list[OfferedBands]] = defaultdict(list)
        for offer in offers:
            keyed[unit, *offer.key[1:]].append(offer)
        for key, same in keyed.items():
            bands: dict[Any, tuple[int | None, int, Origin]] = {}
            for offer in same:
                for edge, sen, row in offer.bands:
                    first, first_row, file = bands.setdefault(edge, (sen, row, offer.origin))
                    if first != sen:
                        one, other = (
                            _VOID if each is None else verbatim(spell(Fraction(each, 100))) for each in (first, sen)
                        )
                        places = file._replace(row=first_row), offer.origin._replace(row=row)
                        self.two_values(key_text([*key, edge]), places[0], one, places[1], other)
            live = sorted((edge, sen) for edge, (sen, _, _) in bands.items() if sen is not None)
            if not live:
                old = [each.event for each in facts.of_all_years(PriceRegistration, [unit]) if each.event.key == key]
                live = [
                    band for each in old for band in zip(each.band_from, each.sen, strict=True) if band[0] not in bands
                ]
            record, origin = None, same[0].origin._replace(row=same[0].bands[0][2])
            if live:
                edges, prices = zip(*live, strict=True)
                record = PriceRegistration(
                    **dict(zip(PriceRegistration.KEY, key, strict=True)), band_from=edges, sen=prices
                )
                for fault in record.faults():
                    self.faults.at(origin, fault)
            yield OfferedRecord(key, record, origin)

    def record(self, kind: type[Record], offer: OfferedRecord, old: Recorded[Record] | None) -> Iterator[Draft]:
        new, counts = offer.record, self._counts[kind.TYPE]
        if old is None and new is None:
            self.notices.at(offer.origin, Message("file.nothing_to_withdraw", key=key_text(offer.key)))
        elif old is not None and old.event == new:
            counts["unchanged"] += 1
            return
        elif old is None:
            counts["added"] += 1
        else:
            counts["corrected" if new else "withdrawn"] += 1
            stream, (was, now) = old.event.stream, differing(old.event, new)
            self._list(stream, key_text(offer.key), was, now if new else None, offer.origin)
            if new is None or new.stream != stream:
                yield Draft(Withdrawal(**stream._asdict(), withdraws=old.position), offer.origin)
        if new:
            yield Draft(new, offer.origin)

    def series(
        self, facts: FactsAsOf, kind: type[SeriesEvent], stream: Stream, offers: Sequence[OfferedSeries]
    ) -> Iterator[Draft]:
        month, parts = Month(stream.period), defaultdict(list)
        history = facts.history(kind, stream.subject, month)
        for offer in offers:
            parts[offer.part].append(offer)
        for part, pieces in parts.items():
            entries, givers = self._once_each(month, key_text([stream.subject, part]), pieces)
            new = self._new(stream, part, entries, standing(history.get(part, ()))[0], pieces, givers)
            if len(history.get(part, ())) > 1:
                self._notice_returns(month, history[part], entries.only(new), pieces, givers[new])
            # An event names one file, so that each of its values can be traced to a row.
            files: defaultdict[tuple[Origin | None, str | None], list[int]] = defaultdict(list)
            for index, piece in enumerate(pieces):
                files[piece.origin, piece.method].append(index)
            for (origin, method), indexes in files.items():
                chosen = new if len(files) == 1 else new & np.isin(givers, indexes)
                if chosen.any():
                    yield Draft(kind.of(stream.subject, month, part, entries.only(chosen), method), origin)

    def _notice_returns(
        self, month: Month, history: History, new: Entries, pieces: Sequence[OfferedSeries], givers: Ints
    ) -> None:
        """Values that an earlier event had, and a later one replaced."""
        if not np.isin(new.keys, end_to_end([each.event for each in history[:-1]])[0].keys).any():
            return
        returns = np.zeros(len(new.slots), bool)
        for recorded in history[:-1]:
            stands, differs, _ = _compared(new, recorded.event.entries())
            returns |= stands & ~differs & (new.all_marks != Mark.VOID)
        for index in np.flatnonzero(returns).tolist():
            key = f"{history[0].event.subject} {slot_label(month.slots[new.slots[index]])}"
            self.notices.at(_origin(pieces[givers[index]], new.rows[index]), Message("file.superseded", key=key))

    def _once_each(self, month: Month, subject: str, pieces: Sequence[OfferedSeries]) -> tuple[Entries, Ints]:
        """In the order of their keys."""
        entries, givers = joined([piece.entries for piece in pieces])
        keys = entries.keys
        if (keys[1:] > keys[:-1]).all():
            return entries, givers
        order = np.argsort(keys, kind="stable")
        entries, givers, keys = entries.only(order), givers[order], keys[order]
        again, marks = keys[1:] == keys[:-1], entries.all_marks
        for index in np.flatnonzero(
            again & ((entries.values[1:] != entries.values[:-1]) | (marks[1:] != marks[:-1]))
        ).tolist():
            first, second = (_origin(pieces[givers[i]], entries.rows[i]) for i in (index, index + 1))
            key = f"{subject} {slot_label(month.slots[entries.slots[index]])}"
            self.two_values(key, first, _told(entries, index), second, _told(entries, index + 1))
        kept = np.append(True, ~again)
        return entries.only(kept), givers[kept]

    def _new(
        self,
        stream: Stream,
        part: str | None,
        offered: Entries,
        old: Entries,
        pieces: Sequence[OfferedSeries],
        givers: Ints,
    ) -> Ints:
        """Which of the offered entries change anything."""
        void, counts = offered.all_marks == Mark.VOID, self._counts[stream.kind]
        stands, differs, old = _compared(offered, old)
        first = Month(stream.period).slots.start
        for index in np.flatnonzero(differs)[: _CORRECTIONS_LISTED - len(self.corrections)].tolist():
            key = key_text([part, slot_label(first + int(offered.slots[index]))])
            origin = _origin(pieces[givers[index]], offered.rows[index])
            self._list(stream, key, _value(old, index), None if void[index] else _value(offered, index), origin)
        for index in np.flatnonzero(void & ~stands).tolist():
            key = key_text([stream.subject, part, slot_label(first + int(offered.slots[index]))])
            self.notices.at(
                _origin(pieces[givers[index]], offered.rows[index]), Message("file.nothing_to_withdraw", key=key)
            )
        added = ~stands & ~void
        for name, mask in (
            ("added", added),
            ("corrected", differs & ~void),
            ("withdrawn", differs & void),
            ("unchanged", stands & ~differs),
        ):
            counts[name] += int(np.count_nonzero(mask))
        changed: Ints = added | differs
        return changed


def _origin(piece: OfferedSeries, row: Any) -> Origin | None:
    return piece.origin and piece.origin._replace(row=int(row))

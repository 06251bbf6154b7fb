"""What every use case needs: the store, the actor, and the reading of common arguments."""

import getpass
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import date, datetime, timedelta
from typing import Any, Self

from adapters.files.fields import cleaned
from adapters.files.moments import read_date, read_moment
from adapters.store.application import LedgerApplication
from adapters.store.database import location_of
from adapters.store.reader import Reader
from adapters.store.rehearsal import Rehearsal
from adapters.store.writer import Writer
from domain.basics.names import fold_id, fold_width
from domain.basics.time import JST, Month, at
from domain.events.documents import DocumentIssued
from domain.messages import Message, Refusal
from domain.settlement.contract import Contract
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of
from projections.facts.months import closed_months, runs_on

AsOf = int | datetime | date | str | None
Day = date | str
FilePath = str | os.PathLike[str]
# Told what is being done, how much of it is done, and how much there is.
Progress = Callable[[Message, int, int], None]


def day_of(day: Day | None) -> date:
    """None is today in Japan."""
    return datetime.now(JST).date() if day is None else read_date(day.isoformat() if isinstance(day, date) else day)


def optional_day(day: Day | None) -> date | None:
    return day_of(day) if day else None


def stated(text: str, name: str) -> str:
    if not (text := cleaned(text)):
        raise Refusal(Message("ledger.needs_text", name=name))
    return text


def one_of(name: str, value: str, known: Sequence[str]) -> None:
    if value not in known:
        raise Refusal(Message("terms.unknown_value", key=name, value=value, known=known))


def in_order(low: Any, high: Any) -> None:
    if low is not None and high is not None and low > high:
        raise Refusal(Message("ledger.reversed_range", low=low, high=high))


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


def position_of(reader: Reader, as_of: AsOf) -> int:
    """A date alone means the end of that day."""
    if as_of is None:
        return reader.head.position
    if isinstance(as_of, str):
        text = fold_width(as_of).strip()
        if text.removeprefix("-").isascii() and text.removeprefix("-").isdecimal() and len(text) < 20:
            as_of = int(text)
        elif ":" not in text and "時" not in text:
            as_of = read_date(text)
        else:
            try:
                as_of = datetime.fromisoformat(text)
            except ValueError:
                as_of = read_moment(text)
    if isinstance(as_of, int):
        if not 0 <= as_of <= reader.head.position:
            raise Refusal(Message("ledger.no_position", position=as_of, last=reader.head.position))
        return as_of
    moment = as_of if isinstance(as_of, datetime) else at(as_of, 24) - timedelta(microseconds=1)
    day_of(moment.date())
    return reader.position_at(moment if moment.tzinfo else moment.replace(tzinfo=JST))


def document_of(reader: Reader, number: str) -> DocumentIssued:
    if document := reader.document(cleaned(fold_id(number)).upper()):
        return document
    raise Refusal(Message("ledger.unknown_document", number=number))


def contract_months(
    facts: FactsAsOf, contract: str, months: str, readings: dict[str, str] | None = None, or_issued: bool = False
) -> tuple[Contract, list[Month]]:
    """`or_issued` also allows a month that was issued before an ending took it out of the term."""
    found, listed = contract_of(facts, cleaned(contract), readings), parse_months(fold_width(months).strip())
    issued = closed_months(facts, found.id) if or_issued else []
    check_months(found, [month for month in listed if month not in issued])
    return found, listed


class Base:
    def __init__(
        self, location: FilePath | None = None, *, actor: str | None = None, progress: Progress | None = None
    ) -> None:
        """`location` defaults to $KOMACHO_LEDGER, then komacho.db; `actor` to $KOMACHO_ACTOR, then the login name."""
        self._location = location_of(location)
        self._application = LedgerApplication.at(self._location)
        self._store = self._application.store
        self.actor = stated(actor or os.environ.get("KOMACHO_ACTOR") or _login(), "actor")
        self._progress = progress

    def __repr__(self) -> str:
        return f"Ledger({self._store.database.name!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.close()

    def acting_as(self, actor: str) -> Self:
        """The same ledger and connections, with another name on what is recorded."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), actor=stated(actor, "actor"))
        return other

    def exists(self) -> bool:
        return self._store.exists()

    def position(self, as_of: AsOf = None) -> int:
        """Of the last event, now or at an earlier time."""
        return position_of(self._application.reader(), as_of)

    def _facts(self, as_of: AsOf = None) -> FactsAsOf:
        reader = self._application.reader()
        return reader.facts(position_of(reader, as_of))

    def _advance(self, what: str) -> Callable[[int, int], None]:
        return lambda done, count: (
            self._progress(Message(f"ledger.doing_{what}"), done, count) if self._progress else None
        )

    def _writer(self, reason: str) -> AbstractContextManager[Writer]:
        return self._application.writer(self.actor, stated(reason, "reason"))

    @contextmanager
    def _book(self, reason: str, dry_run: bool) -> Iterator[Writer | Rehearsal]:
        if dry_run:
            yield Rehearsal(self._application.reader(), self.actor, stated(reason, "reason"))
        else:
            with self._writer(reason) as writer:
                yield writer


def check_months(contract: Contract, months: Sequence[Month]) -> None:
    if outside := [month for month in months if not contract.settles(month)]:
        if contract.first_month > contract.last_month:
            raise Refusal(Message("ledger.no_months", contract=contract.id, ended=contract.last_day_of(None)))
        last = "" if runs_on(contract) else contract.last_month
        raise Refusal(
            Message(
                "ledger.outside_term", month=outside[0], contract=contract.id, first=contract.first_month, last=last
            )
        )


def parse_months(text: str) -> list[Month]:
    """`2023-10`, or `2023-04..2024-03`."""
    first, dots, last = text.partition("..")
    try:
        months = Month(first).through(Month(last if dots else first))
    except ValueError:
        months = []
    if not months:
        raise Refusal(Message("ledger.bad_months", text=text))
    return months

"""The reading of arguments that many use cases take."""

import os
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any, Protocol

from adapters.files.fields import cleaned, word
from adapters.files.moments import read_date, read_moment
from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id, fold_width
from domain.basics.time import JST, Month, at
from domain.events.documents import DocumentIssued
from domain.settlement.contract import Contract
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of
from projections.facts.months import closed_months, runs_on

AsOf = int | datetime | date | str | None
Day = date | str
FilePath = str | os.PathLike[str]


def day_of(day: Day | None) -> date:
    """None is today in Japan."""
    if day is None:
        return datetime.now(JST).date()
    return read_date(day.isoformat() if isinstance(day, date) else day)


def optional_day(day: Day | None) -> date | None:
    return day_of(day) if day else None


def stated(text: str, name: str) -> str:
    if not (text := cleaned(text)):
        raise Refusal(Message("ledger.needs_text", name=name))
    return text


def one_of(name: str, value: str, known: Sequence[str]) -> None:
    if value not in known:
        raise Refusal(Message("terms.unknown_value", key=name, value=value, known=known))


def check_range(low: Any, high: Any) -> None:
    if low is not None and high is not None and low > high:
        raise Refusal(Message("ledger.reversed_range", low=low, high=high))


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


class Documents(Protocol):
    def document(self, number: str) -> DocumentIssued | None: ...


def document_of(reader: Documents, number: str) -> DocumentIssued:
    if document := reader.document(cleaned(fold_id(number)).upper()):
        return document
    raise Refusal(Message("ledger.unknown_document", number=number))


def contract_months(
    facts: FactsAsOf, contract: str, months: str, readings: dict[str, str] | None = None, or_issued: bool = False
) -> tuple[Contract, list[Month]]:
    """`or_issued` also allows a month that was issued before an ending took it out of the term."""
    found, listed = contract_of(facts, cleaned(contract), readings), parse_months(fold_width(months).strip())
    issued = closed_months(facts, found.id) if or_issued else []
    # A range may span the empty months between a certificate's lapse and the term.
    between = {month for month in listed if found.first_month < month < found.last_month and not found.settles(month)}
    listed = [month for month in listed if month not in between or month in issued] or listed
    check_months(found, [month for month in listed if month not in issued])
    return found, listed


def check_months(contract: Contract, months: Sequence[Month]) -> None:
    if outside := [month for month in months if not contract.settles(month)]:
        if contract.first_month > contract.last_month:
            raise Refusal(Message("ledger.no_months", contract=contract.id, ended=contract.last_day_of(None)))
        if contract.first_month < outside[0] < contract.last_month:
            raise Refusal(
                Message("ledger.before_term", month=outside[0], contract=contract.id, first=contract.first_day)
            )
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
        start, end = Month(first), Month(last if dots else first)
    except ValueError:
        far = re.search(r"\b([03-9][0-9]{3})-(0[1-9]|1[0-2])\b", text)
        fault = Message("ledger.far_year", text=text, year=far[1]) if far else Message("ledger.bad_months", text=text)
        raise Refusal(fault) from None
    if start > end:
        raise Refusal(Message("ledger.months_reversed", text=text, first=end, last=start))
    return start.through(end)


def one_month(months: Sequence[Month]) -> Month:
    if len(months) > 1:
        raise Refusal(Message("ledger.one_month"))
    return months[0]


def names_party(document: DocumentIssued, part_of_name: str | None) -> bool:
    wanted = word(part_of_name or "")
    return wanted in word(document.payer_name) or wanted in word(document.payee_name)

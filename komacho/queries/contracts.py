"""Contracts as a person reads them: their list, and one with its terms on a day and its history."""

from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from adapters.files.clauses.labels import answer_of, question_of
from adapters.files.clauses.rows import TermChange, TermRow, term_changes, term_rows
from domain.basics.messages import Message
from domain.basics.time import Month
from domain.events.contract import Ending
from domain.settlement.amendments import period_on
from domain.settlement.contract import Contract
from domain.settlement.form import Form
from domain.settlement.terms import Terms
from domain.wholesale.contract import WholesaleContract
from komacho.arguments import AsOf, Day, day_of
from komacho.queries.contract_history import ContractEvent, as_amended, history_of
from komacho.session import Session
from projections.facts.contracts import all_contracts, contract_of
from projections.facts.months import months_of, runs_on


@dataclass(frozen=True)
class ListedContract:
    """Its parties and units are those of the day `on`. One that renews itself has no `last_day`."""

    contract: str
    form: str
    title: str
    on: date
    parties: dict[str, str]
    units: int
    first_day: date
    last_day: date | None
    is_ended: bool
    amendments: int


@dataclass(frozen=True)
class TermsVersion:
    """The first terms, which have no `effective_from`, or an amendment with how it differs from the terms before."""

    effective_from: date | None
    position: int
    changes: tuple[TermChange, ...]
    terms: Terms = field(repr=False)


@dataclass(frozen=True)
class ChosenReading:
    name: str
    answer: str
    question: Message
    meaning: Message
    is_default: bool


@dataclass(frozen=True)
class ContractEnding:
    """Of the whole contract, or of one `unit`."""

    unit: str | None
    ended_on: date
    cause: str


@dataclass(frozen=True)
class ContractSheet(ListedContract):
    position: int
    # Of the amendment that is in force on the day.
    effective_from: date | None
    rows: tuple[TermRow, ...]
    readings: tuple[ChosenReading, ...]
    versions: tuple[TermsVersion, ...]
    endings: tuple[ContractEnding, ...]
    history: tuple[ContractEvent, ...]
    months: tuple[Month, ...]
    # Whether `prices` has any for it.
    has_prices: bool
    # The keys that no amendment can change.
    fixed: tuple[str, ...]
    rules: Form = field(repr=False)


def _listed(contract: Contract, on: Day | None) -> ListedContract:
    """By default on today, or on the nearest day of its term."""
    last_day = contract.last_day_of(None)
    day = day_of(on) if on else max(contract.first_day, min(day_of(None), last_day))
    terms = period_on(contract.periods, day).terms
    return ListedContract(
        contract=contract.id,
        form=contract.form.name,
        title=contract.form.title,
        on=day,
        parties={role: party.name for role, party in terms.parties.items()},
        units=len(terms.unit_list),
        first_day=contract.first_day,
        last_day=None if runs_on(contract) else last_day,
        is_ended=contract.ending is not None,
        amendments=len(contract.periods) - 1,
    )


def contract_list(session: Session, as_of: AsOf) -> list[ListedContract]:
    if not session.application.store.exists():
        return []
    return [_listed(each, None) for each in all_contracts(session.facts(as_of))]


def _versions(contract: Contract, fixed: tuple[str, ...]) -> tuple[TermsVersion, ...]:
    in_force = [as_amended(contract.terms, period.terms, fixed) for period in contract.periods]
    changes = [[], *(term_changes(*pair) for pair in pairwise(in_force))]
    return tuple(
        TermsVersion(period.effective_from, period.source.position, tuple(changed), period.terms)
        for period, changed in zip(contract.periods, changes, strict=True)
    )


def _readings(contract: Contract) -> tuple[ChosenReading, ...]:
    return tuple(
        ChosenReading(name, answer, question_of(name), answer_of(answer), answer == contract.form.readings[name][0])
        for name, answer in contract.readings.items()
    )


def contract_sheet(session: Session, name: str, on: Day | None, as_of: AsOf) -> ContractSheet:
    facts = session.facts(as_of)
    contract = contract_of(facts, name)
    listed = _listed(contract, on)
    period = period_on(contract.periods, listed.on)
    also_fixed = (key.partition(".")[0] for key in contract.fixed_terms(contract.terms))
    fixed = tuple(dict.fromkeys(["id", "form", "fiscal_year", "readings", *also_fixed]))
    rows = term_rows(as_amended(contract.terms, period.terms, fixed))
    endings = (each.event for each in facts.records(Ending, contract.id))
    return ContractSheet(
        **vars(listed),
        position=facts.position,
        effective_from=period.effective_from,
        rows=tuple(row for row in rows if not row.key.startswith("readings.")),
        readings=_readings(contract),
        versions=_versions(contract, fixed),
        endings=tuple(ContractEnding(each.unit, each.ended_on, each.cause) for each in endings),
        history=tuple(history_of(facts, contract.id, fixed)),
        months=tuple(months_of(facts, contract)),
        has_prices=isinstance(contract, WholesaleContract),
        fixed=fixed,
        rules=contract.form,
    )

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from domain.basics.messages import Message, term
from komacho.cli import views
from komacho.cli.frame import (
    AsOf,
    Commands,
    Contract,
    Encoding,
    ImbalanceTax,
    Interval,
    Months,
    OnToday,
    Run,
    SkipEmpty,
    TimeLabel,
    Yen,
)

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.commands.what_if import WhatIf
    from komacho.queries.comparisons import Readings
    from projections.audit.disputes import Dispute
    from projections.audit.reconciliation import Reconciliation
    from projections.settlement.explanation import Explanation, Step

commands = Commands("why")
_STEPS: dict[str, Literal["opened", "answered", "closed"]] = {"open": "opened", "answer": "answered", "close": "closed"}


def _hides_parts(steps: Sequence[Step]) -> bool:
    return any(step.more or _hides_parts(step.parts) for step in steps)


def _explanation(screen: Screen, result: Explanation) -> None:
    screen.heading(*filter(None, [result.number]), result.contract, result.month, result.title)
    screen.notes(result.summary, "•", "")
    for name, steps in ("workings", result.documents), ("figures", result.figures), ("not_applied", result.not_applied):
        if steps:
            screen.heading(term(name))
            screen.steps(steps)
    if not result.documents:
        screen.say(Message("screen.nothing_found"), style="dim")
    elif _hides_parts([*result.documents, *result.figures, *result.not_applied]):
        screen.say(Message("screen.go_deeper"), style="dim")
    screen.say(Message("source.how_to_get"), style="dim")
    screen.say(Message("screen.as_of", position=result.position), style="dim")


@commands("explain")
def explain(
    run: Run,
    subject: Annotated[str, typer.Argument(metavar="NUMBER_OR_CONTRACT")],
    month: Annotated[str | None, typer.Argument(metavar="[MONTH]")] = None,
    category: str | None = None,
    charge: str | None = None,
    unit: str | None = None,
    day: Annotated[str | None, typer.Option("--day", "--date", metavar="DATE")] = None,
    slot: Annotated[int | None, typer.Option(min=1, max=48)] = None,
    depth: Annotated[int, typer.Option(min=0)] = 2,
    whole: Annotated[bool, typer.Option("--all")] = False,
    as_of: AsOf = None,
) -> None:
    levels = None if whole else depth
    result = run.ledger.explain(
        subject, month, category=category, charge=charge, unit=unit, day=day, slot=slot, depth=levels, as_of=as_of
    )
    run.show(result, _explanation)


@commands("diff")
def diff(
    run: Run,
    contract: Contract,
    months: Months,
    since: Annotated[str | None, typer.Option("--from", metavar="POSITION_OR_TIME")] = None,
    to: Annotated[str | None, typer.Option(metavar="POSITION_OR_TIME")] = None,
) -> None:
    run.show(run.ledger.diff(contract, months, since=since, to=to), views.diff)


def _what_if(screen: Screen, result: WhatIf) -> None:
    for each in result.statements:
        views.statement(screen, each)
    screen.heading(Message("screen.difference", before=result.before, after=result.after, yen=result.difference))
    views.line_changes(screen, result.lines)
    screen.notes([] if result.complete else [Message("screen.diff_incomplete")])
    screen.say(Message("screen.nothing_recorded"), style="dim")


@commands("what-if")
def what_if(
    run: Run,
    contract: Contract,
    months: Months,
    paths: Annotated[list[str] | None, typer.Argument(metavar="[PATH]...")] = None,
    reading: Annotated[list[str] | None, typer.Option(metavar="NAME=ANSWER")] = None,
    time_label: TimeLabel = None,
    encoding: Encoding = None,
    interval: Interval = None,
    imbalance_tax: ImbalanceTax = None,
    skip_empty: SkipEmpty = False,
) -> None:
    readings = {name.strip(): answer.strip() for name, _, answer in (each.partition("=") for each in reading or ())}
    result = run.ledger.what_if(
        contract,
        months,
        *paths or (),
        readings=readings,
        encoding=encoding,
        time_label=time_label,
        interval=interval,
        imbalance_tax=imbalance_tax,
        skip_empty=skip_empty,
    )
    run.show(result, _what_if)


def _readings(screen: Screen, result: Readings) -> None:
    rows = [
        (e.reading, e.answer, e.alternative, term("unknown") if e.difference is None else e.difference, e.meaning)
        for e in result.readings
    ]
    screen.table("reading answer alternative effect meaning", rows)
    screen.say(Message("screen.worth"), style="dim")


@commands("readings")
def readings(
    run: Run,
    contract: Contract,
    months: Annotated[str | None, typer.Argument(metavar="[MONTHS]")] = None,
    as_of: AsOf = None,
) -> None:
    run.show(run.ledger.readings(contract, months, as_of=as_of), _readings)


def _reconciliation(screen: Screen, result: Reconciliation) -> None:
    rows = [
        (e.month, e.category and term(e.category), term(e.charge), term(e.payer), e.billed, e.recomputed, e.difference)
        for e in result.lines
    ]
    screen.table("month category charge payer billed recomputed difference", rows)
    for line in result.lines:
        for match in line.matches:
            screen.say("※", line.month, term(line.charge), match.message, style="yellow")
    if result.slots:
        screen.heading(term("differing_slots"))
        screen.notes(filter(None, [result.slots_match]))
        slots = [
            (term(e.charge), e.unit, e.date, e.slot, e.billed, e.recomputed, e.difference, e.formula)
            for e in result.slots
        ]
        screen.table("charge unit date slot billed recomputed difference formula", slots[:200])
        screen.notes([Message("screen.more_in_json", count=len(slots) - 200)] if len(slots) > 200 else [])
    screen.say(Message("screen.agrees" if result.agrees else "screen.disagrees"), style="bold")


@commands("reconcile")
def reconcile(
    run: Run,
    contract: Contract,
    path: Annotated[str, typer.Argument(metavar="FILE")],
    months: str | None = None,
    as_of: AsOf = None,
) -> None:
    run.show(run.ledger.reconcile(contract, path, months=months, as_of=as_of), _reconciliation)


def _disputes(screen: Screen, found: list[Dispute]) -> None:
    for each in found:
        screen.heading(each.contract, each.month, term(each.state))
        screen.table(
            "date step claimed actor note", [(e.on, term(e.step), e.claimed_yen, e.actor, e.note) for e in each.steps]
        )
    screen.notes([] if found else [Message("screen.nothing_found")], "", "dim")


@commands("dispute")
def dispute(
    run: Run,
    step: Annotated[Literal["open", "answer", "close"], typer.Argument()],
    contract: Contract,
    month: Annotated[str, typer.Argument(metavar="MONTH")],
    note: Annotated[str, typer.Option(metavar="TEXT")],
    on: OnToday = None,
    yen: Yen = None,
) -> None:
    result = run.ledger.dispute(contract, month, _STEPS[step], note=note, on=on, claimed_yen=yen)
    run.show(result, lambda screen, each: _disputes(screen, [each]))


@commands("disputes")
def disputes(run: Run, contract: Annotated[str | None, typer.Argument(metavar="[CONTRACT]")] = None) -> None:
    run.show(run.ledger.disputes(contract), _disputes, "disputes")

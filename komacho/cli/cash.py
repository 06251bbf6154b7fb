from __future__ import annotations

from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.output import write_file
from domain.basics.messages import Message, term
from domain.events.cash import StepName
from komacho.cli.frame import Commands, Contracts, DryRun, Number, On, OnToday, Run, Yen

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.receivables import DocumentLife
    from projections.cash.balances import Balance, DocumentBalance
    from projections.cash.deadlines import Deadline
    from projections.cash.set_offs import PossibleSetOff

commands = Commands("cash")


def _balances(screen: Screen, documents: list[DocumentBalance]) -> None:
    rows = [
        (
            e.number,
            e.contract,
            e.month,
            term(e.category),
            term(e.payer),
            e.due_on,
            e.total,
            e.carried or None,
            e.interest or None,
            e.paid or None,
            e.set_off or None,
            e.waived or None,
            e.owed,
            e.overdue or None,
        )
        for e in documents
    ]
    screen.table(
        "number contract month category payer due_on total carried interest paid set_off waived owed overdue", rows
    )


def _life(screen: Screen, life: DocumentLife) -> None:
    screen.table(
        "date step amount reference", [(e.on, term(f"step_{e.step}"), e.yen, e.reference) for e in life.happenings]
    )
    screen.heading(life.on)
    _balances(screen, [life.balance])
    if len(life.dues) > 1:
        screen.table("due_on amount", [(each.on, each.yen) for each in life.dues])
    screen.notes([Message("screen.credit", yen=-life.balance.owed)] if life.balance.owed < 0 else [])
    screen.notes(life.notices)
    if life.entered and life.entered.dry_run:
        screen.say(Message("screen.would_record", count=1), style="bold")


@commands("document")
def document(run: Run, number: Number, on: OnToday = None) -> None:
    run.show(run.ledger.life(number, on=on), _life)


@commands("step")
def step(
    run: Run,
    name: Annotated[StepName, typer.Argument()],
    number: Number,
    on: On,
    note: str | None = None,
    dry_run: DryRun = False,
) -> None:
    run.show(run.ledger.record_step(number, name, on=on, note=note, dry_run=dry_run), _life)


@commands("pay")
def pay(
    run: Run,
    number: Number,
    on: On,
    yen: Yen = None,
    payment_id: Annotated[str | None, typer.Option("--id")] = None,
    refund: Annotated[bool, typer.Option("--refund")] = False,
    principal_first: Annotated[bool, typer.Option("--principal-first")] = False,
    dry_run: DryRun = False,
) -> None:
    life = run.ledger.pay(
        number, on=on, yen=yen, payment_id=payment_id, refund=refund, principal_first=principal_first, dry_run=dry_run
    )
    run.show(life, _life)


@commands("set-off")
def set_off(
    run: Run,
    number: Number,
    against: Annotated[str, typer.Option(metavar="NUMBER")],
    on: On,
    yen: Yen = None,
    dry_run: DryRun = False,
) -> None:
    run.show(run.ledger.set_off(number, against, on=on, yen=yen, dry_run=dry_run), _life)


def _set_offs(screen: Screen, found: list[PossibleSetOff]) -> None:
    rows = [
        (e.claim.number, e.claim.contract, e.claim.owed, e.debt.number, e.debt.contract, e.debt.owed, e.yen)
        for e in found
    ]
    screen.table("number contract owed number contract owed set_off", rows)
    screen.say(Message("screen.found", count=len(found)), style="dim")


@commands("set-offs")
def set_offs(run: Run, contracts: Contracts = None, on: OnToday = None) -> None:
    run.show(run.ledger.set_offs(*contracts or (), on=on), _set_offs, "set_offs")


@commands("carry")
def carry(
    run: Run,
    number: Number,
    to: Annotated[str, typer.Option(metavar="NUMBER")],
    on: On,
    yen: Yen = None,
    dry_run: DryRun = False,
) -> None:
    run.show(run.ledger.carry(number, to, on=on, yen=yen, dry_run=dry_run), _life)


@commands("waive")
def waive(
    run: Run,
    number: Number,
    on: On,
    reason: Annotated[str, typer.Option(metavar="TEXT")],
    yen: Yen = None,
    principal: Annotated[bool, typer.Option("--principal")] = False,
    dry_run: DryRun = False,
) -> None:
    run.show(run.ledger.waive(number, on=on, reason=reason, yen=yen, principal=principal, dry_run=dry_run), _life)


def _balance(screen: Screen, result: Balance) -> None:
    screen.heading(Message("screen.balance_on", on=result.on))
    rows = [
        (e.contract, e.payer_name, e.payee_name, e.owed, e.overdue, e.interest, e.credit or None)
        for e in result.balances
    ]
    screen.table("contract payer payee owed overdue interest credit", rows)
    screen.say(*([] if rows else [Message("screen.nothing_found")]))
    _balances(screen, [each for each in result.documents if each.owed])


@commands("balance")
def balance(
    run: Run,
    contracts: Contracts = None,
    on: OnToday = None,
    counterparty: Annotated[str | None, typer.Option(metavar="TEXT")] = None,
) -> None:
    run.show(run.ledger.balance(*contracts or (), on=on, counterparty=counterparty), _balance)


def _deadlines(screen: Screen, found: list[Deadline]) -> None:
    rows = [
        (e.at if e.at.hour else e.at.date(), e.contract, e.what, term("overdue") if e.overdue else None) for e in found
    ]
    screen.table("deadline contract event state", rows)
    screen.say(Message("screen.found", count=len(found)), style="dim")


@commands("deadlines")
def deadlines(
    run: Run,
    contracts: Contracts = None,
    start: Annotated[str | None, typer.Option("--from", metavar="DATE")] = None,
    weeks: int = 4,
    out: Annotated[Path | None, typer.Option(metavar="FILE.ics")] = None,
) -> None:
    found = run.ledger.deadlines(*contracts or (), start=start, weeks=weeks)
    if out:
        from adapters.documents.ical import calendar_of

        write_file(out, calendar_of(found, run.lang, datetime.now(UTC)))
        run.tell(Message("screen.wrote", path=out))
    run.show(found, _deadlines, "deadlines")

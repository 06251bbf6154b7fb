from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from domain.basics.messages import Message, term
from komacho.cli import views
from komacho.cli.frame import Commands, DryRun, Number, On, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.commands.mending import Cancelled

commands = Commands("mending")
Reason = Annotated[str, typer.Option(metavar="TEXT")]


def _cancelled(screen: Screen, result: Cancelled) -> None:
    rows = [(e.number, e.on, e.contract, e.month, term(e.category), term(e.payer), e.total) for e in result.cancelled]
    screen.table("number issued_on contract month category payer total", rows)
    screen.notes([Message("screen.stands_again", number=result.standing)] if result.standing else [])
    screen.notes(result.notices)
    key = "screen.would_cancel" if result.dry_run else "screen.cancelled"
    screen.say(Message(key, number=result.cancelled[0].number), style="bold")


@commands("cancel")
def cancel(run: Run, number: Number, on: On, reason: Reason, dry_run: DryRun = False) -> None:
    run.show(run.ledger.cancel(number, on=on, reason=reason, dry_run=dry_run), _cancelled)


@commands("reissue")
def reissue(
    run: Run,
    numbers: Annotated[list[str], typer.Argument(metavar="NUMBER...")],
    on: On,
    reason: Reason,
    dry_run: DryRun = False,
) -> None:
    run.show(run.ledger.reissue(*numbers, on=on, reason=reason, dry_run=dry_run), views.reissued)


@commands("undo")
def undo(
    run: Run,
    position: Annotated[int, typer.Argument(metavar="POSITION")],
    reason: Annotated[str, typer.Option(metavar="TEXT")],
    dry_run: DryRun = False,
) -> None:
    run.show(run.ledger.undo(position, reason=reason, dry_run=dry_run), views.imported)

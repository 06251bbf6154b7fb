from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from domain.basics.messages import Message
from komacho.cli.frame import Commands, DryRun, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.commands.bank import Banked
    from komacho.queries.bank import OpenLine
    from komacho.queries.bank_book import BankBook

commands = Commands("cash")


def _open(screen: Screen, lines: Sequence[OpenLine]) -> None:
    for line in lines:
        screen.heading(line.line, line.on, line.yen, line.name)
        screen.say(line.why, style="yellow")
        rows = [
            (e.number, e.contract, e.month, e.counterparty, e.due_on, e.owed, e.difference) for e in line.candidates
        ]
        screen.table("number contract month counterparty due_on owed difference", rows)
    screen.say()
    screen.say(Message("screen.open_lines" if lines else "screen.no_open_lines", count=len(lines)), style="dim")


def _payments(screen: Screen, result: Banked) -> None:
    rows = [(e.line, e.on, e.number, -e.yen if e.refund else e.yen) for e in result.matched]
    screen.table("bank_line date number paid", rows)


def _matched(screen: Screen, result: Banked) -> None:
    _payments(screen, result)
    screen.notes(result.notices)
    key = "screen.would_match" if result.dry_run else "screen.matched"
    screen.say(Message(key, position=result.position), style="bold")


def _banked(screen: Screen, result: Banked) -> None:
    _payments(screen, result)
    if result.unmatched:
        _open(screen, result.unmatched)
    screen.notes(result.notices)
    counts = {"new": result.new_lines, "known": result.known_lines, "payments": len(result.matched)}
    key = "screen.would_bank" if result.dry_run else "screen.banked"
    screen.say(Message(key, position=result.position, **counts), style="bold")


def _book(screen: Screen, book: BankBook) -> None:
    rows = [
        (e.line, e.on, e.yen, e.name, Message(f"bank.lines_{e.state}"), " ".join(each.number for each in e.matched))
        for e in book.lines
    ]
    screen.table("bank_line date amount name state documents", rows)
    screen.say(Message("screen.found", count=len(rows)), style="dim")


@commands("bank")
def bank(
    run: Run,
    paths: Annotated[list[str] | None, typer.Argument(metavar="[FILE]...")] = None,
    account: Annotated[str | None, typer.Option(metavar="NUMBER")] = None,
    dry_run: DryRun = False,
    hash_only: Annotated[bool, typer.Option("--hash-only")] = False,
    every: Annotated[bool, typer.Option("--all")] = False,
) -> None:
    if paths:
        run.show(run.ledger.bank(*paths, account=account, dry_run=dry_run, keep_originals=not hash_only), _banked)
    elif every:
        run.show(run.ledger.bank_book(), _book)
    else:
        run.show(run.ledger.open_lines(), _open, "unmatched")


@commands("match")
def match(
    run: Run,
    line: Annotated[str, typer.Argument(metavar="LINE")],
    numbers: Annotated[list[str] | None, typer.Argument(metavar="[NUMBER]...")] = None,
    none: Annotated[bool, typer.Option("--none")] = False,
    once: Annotated[bool, typer.Option("--once")] = False,
    dry_run: DryRun = False,
    reopen: Annotated[bool, typer.Option("--open")] = False,
) -> None:
    if [bool(numbers), none, reopen].count(True) != 1:
        raise typer.BadParameter(Message("screen.numbers_or_none").text(run.lang))
    if reopen:
        return run.show(run.ledger.reopen_line(line, dry_run=dry_run), _matched)
    return run.show(run.ledger.match(line, *numbers or (), remember=not once, dry_run=dry_run), _matched)

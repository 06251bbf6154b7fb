from __future__ import annotations

import getpass
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from domain.basics.messages import Message, Refusal, term
from komacho.cli.frame import Commands, Run, Scheduler, Workers

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.commands.integrity import Copied, Replayed

commands = Commands("running")
AccountsFile = Annotated[Path | None, typer.Option(metavar="FILE")]


def _password(run: Run) -> str:
    """Never an argument, which other users of the machine could see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    first, second = (
        getpass.getpass(Message(f"web.{key}").text(run.lang) + ": ") for key in ("password", "password_again")
    )
    if first != second:
        raise Refusal(Message("web.passwords_differ"))
    return first


@commands("account")
def account(
    run: Run,
    action: Annotated[Literal["add", "change", "password", "remove", "list"], typer.Argument()],
    name: Annotated[str, typer.Argument(metavar="[NAME]")] = "",
    role: Literal["clerk", "approver", "auditor"] | None = None,
    contract: list[str] | None = None,
    all_contracts: Annotated[bool, typer.Option("--all-contracts")] = False,
    administrator: Annotated[bool | None, typer.Option("--administrator/--no-administrator")] = None,
    accounts: AccountsFile = None,
) -> None:
    from adapters.accounts import Accounts

    book = Accounts.of(run.location, accounts)
    if action == "add":
        book.add(name, role or "clerk", contract or None, lambda: _password(run), administrator)
    elif action == "change":
        was = book.get(name)
        role = role or was.role
        kept = was.contracts if role == "auditor" and not all_contracts else None
        book.change(name, role, contract or kept, was.administrator if administrator is None else administrator)
    elif action == "password":
        book.set_password(name, lambda: _password(run))
    elif action == "remove":
        book.remove(name)
    listed = book.all()

    def view(screen: Screen, _: object) -> None:
        rows = [(each.name, term(each.role), each.contracts, each.administrator, each.set_by) for each in listed]
        screen.table("name role contract administrator set_by", rows)
        if listed and not any(each.administrator for each in listed):
            screen.notes([Message("accounts.no_administrator")])
        screen.say(book.path, style="dim")

    run.show(listed, view, "accounts")


def _replayed(screen: Screen, result: Replayed) -> None:
    screen.notes(result.notices)
    screen.say(Message("screen.replayed", position=result.position, count=result.statements), style="bold green")
    screen.say(term("digest"), result.digest)


@commands("replay")
def replay(run: Run, workers: Workers = None, scheduler: Scheduler = None) -> None:
    run.show(run.ledger.replay(workers=workers, scheduler=scheduler), _replayed)


def _copied(screen: Screen, result: Copied) -> None:
    screen.say(Message("screen.copied", position=result.position, ledger=result.ledger), style="bold")
    screen.say(term("hash"), result.hash)


@commands("backup")
def backup(run: Run, to: Annotated[str, typer.Argument(metavar="FILE")]) -> None:
    run.show(run.ledger.backup(to), _copied)


@commands("copy")
def copy(run: Run, to: Annotated[str, typer.Argument(metavar="PATH_OR_URL")]) -> None:
    run.show(run.ledger.copy(to), _copied)

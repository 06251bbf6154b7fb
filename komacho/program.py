"""The `komacho` program: the one place that knows all three front doors."""

import io
import shlex
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from adapters.store.database import without_password
from domain.basics.messages import Message
from komacho.cli import GROUPS
from komacho.cli.frame import Commands, Run, build_app, lang_in
from komacho.cli.operating import AccountsFile
from komacho.demo import ACTOR

commands = Commands("running")


@commands("demo")
def demo(run: Run, folder: Annotated[Path | None, typer.Argument()] = None) -> None:
    from komacho.demo.story import tell_story

    told = tell_story(folder, run.location, _Terminal(run))
    shown = without_password(run.location or str(told.folder / "komacho.db"))
    run.show(told, lambda screen, _: screen.heading(Message("demo.next", folder=told.folder, ledger=shown)))


@dataclass(frozen=True)
class _Terminal:
    """Types the demo's commands. With --json, nothing is shown but the result."""

    run: Run

    def announce(self, chapter: Message) -> None:
        if not self.run.as_json:
            self.run.screen.heading("■", chapter)

    def mention(self, day: date, line: str) -> None:
        if not self.run.as_json:
            self.run.screen.say(f"{day} $ komacho {line}", style="cyan")

    def type(self, day: date, line: str, ledger: str) -> None:
        run = self.run
        if not run.as_json:
            run.screen.say(f"\n{day} $ komacho {line}", style="cyan")
        words = [*shlex.split(line), "--ledger", ledger, "--lang", run.lang, "--actor", ACTOR]
        with redirect_stdout(io.StringIO()) if run.as_json else nullcontext():
            if status := all_commands(words)(words, prog_name="komacho", standalone_mode=False):
                raise typer.Exit(status)


@commands("serve")
def serve(
    run: Run,
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    host: str = "127.0.0.1",
    accounts: AccountsFile = None,
    public_url: Annotated[str | None, typer.Option(metavar="URL")] = None,
    max_upload_mb: Annotated[int, typer.Option(min=1, metavar="MB")] = 256,
    opens_browser: Annotated[bool, typer.Option("--open")] = False,
) -> None:
    from adapters.accounts import Accounts
    from komacho.web.server import run_server

    book = Accounts.of(run.location, accounts)
    run_server(run.ledger, book, host, port, public_url, max_upload_mb, run.lang, run.tell, opens_browser)


def all_commands(words: Sequence[str]) -> typer.Typer:
    *groups, running = GROUPS
    app = build_app([*groups, commands, running], words)
    app.info.context_settings = {"obj": lang_in(words)}
    return app

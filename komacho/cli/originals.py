from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from domain.basics.messages import Message, term
from komacho.cli.frame import Commands, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.originals import SourceFile

commands = Commands("why")


def _source(screen: Screen, found: SourceFile) -> None:
    screen.say(term("file"), found.name)
    screen.say("SHA-256", found.sha256)
    if found.file:
        screen.say(Message("screen.wrote", path=found.file), style="bold")
    else:
        screen.say(Message("source.is_kept" if found.kept else "source.is_not_kept"))


@commands("source")
def source(
    run: Run,
    reference: Annotated[str, typer.Argument(metavar="SHA256_OR_POSITION")],
    out: Annotated[str | None, typer.Option(metavar="FILE")] = None,
) -> None:
    run.show(run.ledger.source(reference, out), _source)

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from komacho.cli.frame import Commands, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.moments import Moments

commands = Commands("why")


def _moments(screen: Screen, result: Moments) -> None:
    screen.table("position name", [(str(each.position), each.name) for each in result.moments])


@commands("moments")
def moments(
    run: Run,
    contracts: Annotated[list[str] | None, typer.Argument(metavar="[CONTRACT]...")] = None,
    months: str | None = None,
    limit: Annotated[int, typer.Option(min=1)] = 40,
) -> None:
    run.show(run.ledger.moments(*contracts or (), months=months, limit=limit), _moments)

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.output import write_file
from domain.basics.messages import Message, term
from komacho import queries
from komacho.cli.frame import Commands, Run, Yen

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.documents import Found

commands = Commands("documents")
_BY_SUFFIX: dict[str, queries.documents.Format] = {".xml": "pint", ".xlsx": "xlsx"}


@commands("render")
def render(
    run: Run,
    number: Annotated[str | None, typer.Argument(metavar="[NUMBER]")] = None,
    months: Annotated[str | None, typer.Option("--months", "--month")] = None,
    contract: str | None = None,
    format: queries.documents.Format | None = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE_OR_FOLDER")] = None,
    draft: Annotated[bool, typer.Option("--draft")] = False,
    on: Annotated[str | None, typer.Option(metavar="DATE")] = None,
) -> None:
    if (number is None) == (months is None) or (number and (draft or contract)):
        raise typer.BadParameter(Message("screen.number_or_months").text(run.lang))
    suffix = out.suffix.lower() if out else ""
    chosen: queries.documents.Format = format or _BY_SUFFIX.get(suffix, "pdf")
    if number:
        name = f"{run.ledger.document(number).number}.{queries.documents.SUFFIXES[chosen]}"
        files = [out if out and not out.is_dir() else Path(out or "", name)]
        write_file(files[0], run.ledger.render(number, format=chosen))
    else:
        files = run.ledger.render_months(contract, months or "", out or Path(), format=chosen, draft=draft, on=on)
    run.show(
        files,
        lambda screen, paths: screen.notes((Message("screen.wrote", path=each) for each in paths), "→", ""),
        "files",
    )


def _found(screen: Screen, found: list[Found]) -> None:
    rows = [
        (
            e.number,
            e.on,
            e.contract,
            e.month,
            term(e.category),
            e.payer_name,
            e.payee_name,
            e.total,
            e.replaced_by,
            e.cancelled_on,
            e.recorded_at,
        )
        for e in found
    ]
    screen.table(
        "number issued_on contract month category payer payee total replaced_by cancelled_on recorded_at", rows
    )
    screen.say(Message("screen.found", count=len(found)), style="dim")


@commands("search")
def search(
    run: Run,
    start: Annotated[str | None, typer.Option("--from", metavar="DATE")] = None,
    to: Annotated[str | None, typer.Option(metavar="DATE")] = None,
    min_yen: Yen = None,
    max_yen: Yen = None,
    counterparty: Annotated[str | None, typer.Option(metavar="TEXT")] = None,
    contract: list[str] | None = None,
    months: str | None = None,
) -> None:
    found = run.ledger.search(
        contracts=contract or None,
        months=months,
        issued_from=start,
        issued_to=to,
        min_yen=min_yen,
        max_yen=max_yen,
        counterparty=counterparty,
    )
    run.show(found, _found, "documents")

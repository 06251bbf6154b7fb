from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.output import write_file
from domain.basics.messages import Message, term
from komacho import queries
from komacho.cli.frame import AsOf, Commands, Contract, Contracts, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.tables.gaps import Gaps
    from komacho.queries.tables.records import Records
    from komacho.queries.tables.usage import Tables

commands = Commands("facts")
Subject = Annotated[str | None, typer.Option(metavar="ID")]
_SUBJECTS_SHOWN = 8


def _tables(screen: Screen, result: Tables) -> None:
    rows = []
    for each in sorted(result.tables, key=lambda table: not table.in_use):
        subjects = [*each.subjects[:_SUBJECTS_SHOWN], *["…"] * (len(each.subjects) > _SUBJECTS_SHOWN)]
        rows.append((each.kind, term(each.kind), each.in_use, subjects))
    screen.table("table_kind table_name in_use subject", rows)


def _records(screen: Screen, result: Records) -> None:
    headings = [term("position"), *(queries.tables.wording.column_label(result.kind, name) for name in result.columns)]
    rows = [
        (
            str(row.position),
            *(queries.tables.wording.cell_text(result.kind, name, row.cells.get(name)) for name in result.columns),
        )
        for row in result.rows
    ]
    screen.table(headings, rows)
    if result.more or not rows:
        screen.say(Message("records.more" if rows else "records.none"))


def _gaps(screen: Screen, result: Gaps) -> None:
    if not result.gaps:
        screen.say(Message("gaps.none", contract=result.contract, month=result.month))
    screen.notes((gap.message for gap in result.gaps), "!", "red")
    if result.foreseen:
        screen.heading(Message("gaps.foreseen"))
        screen.notes(gap.message for gap in result.foreseen)


@commands("tables")
def tables(run: Run, contracts: Contracts = None) -> None:
    run.show(run.ledger.tables(contracts=contracts or None), _tables)


@commands("records")
def records(
    run: Run,
    kind: Annotated[str, typer.Argument(metavar="KIND")],
    contract: Annotated[list[str] | None, typer.Option(metavar="ID")] = None,
    subject: Subject = None,
    months: str | None = None,
    day: Annotated[str | None, typer.Option(metavar="DATE")] = None,
    limit: Annotated[int, typer.Option(min=1)] = 100,
    as_of: AsOf = None,
) -> None:
    found = run.ledger.records(
        kind, contracts=contract or None, subject=subject, months=months, day=day, limit=limit, as_of=as_of
    )
    run.show(found, _records)


@commands("gaps")
def gaps(
    run: Run,
    contract: Contract,
    month: Annotated[str, typer.Argument(metavar="MONTH")],
    out: Annotated[Path | None, typer.Option(metavar="FILE")] = None,
    kind: Annotated[str | None, typer.Option("--kind", metavar="KIND")] = None,
    subject: Subject = None,
    force: Annotated[bool, typer.Option("--force")] = False,
    as_of: AsOf = None,
) -> None:
    found = run.ledger.gaps(contract, month, as_of=as_of)
    if out:
        sheet = run.ledger.gap_sheet(contract, month, kind=kind, subject=subject, lang=run.lang, as_of=found.position)
        write_file(out, sheet, force=force)
        run.tell(Message("screen.wrote", path=out))
    run.show(found, _gaps)

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from adapters.output import write_file
from domain.basics.messages import Message, Refusal, term
from domain.basics.time import jst
from komacho import queries
from komacho.cli import views
from komacho.cli.frame import (
    Commands,
    Contract,
    DryRun,
    Encoding,
    ImbalanceTax,
    Interval,
    Months,
    Run,
    SkipEmpty,
    TimeLabel,
)

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.imports.mappings import ListedMapping
    from komacho.queries.imports.past import ImportInFull, Imports

commands = Commands("facts")


@commands("import")
def import_files(
    run: Run,
    paths: Annotated[list[str], typer.Argument(metavar="PATH...")],
    reason: Annotated[str, typer.Option(metavar="TEXT")] = "import",
    dry_run: DryRun = False,
    mapping: Annotated[list[str] | None, typer.Option(metavar="FILE")] = None,
    time_label: TimeLabel = None,
    encoding: Encoding = None,
    interval: Interval = None,
    imbalance_tax: ImbalanceTax = None,
    skip_empty: SkipEmpty = False,
    again: Annotated[bool, typer.Option("--again")] = False,
    restore_undone: Annotated[bool, typer.Option("--restore-undone")] = False,
    hash_only: Annotated[bool, typer.Option("--hash-only")] = False,
) -> None:
    result = run.ledger.import_files(
        *paths,
        *(mapping or ()),
        reason=reason,
        dry_run=dry_run,
        encoding=encoding,
        time_label=time_label,
        again=again,
        interval=interval,
        imbalance_tax=imbalance_tax,
        skip_empty=skip_empty,
        keep_originals=not hash_only,
        restore_undone=restore_undone,
    )
    run.show(result, views.imported)


def _imports(screen: Screen, result: Imports) -> None:
    rows = [
        (
            each.position,
            each.recorded_at,
            each.actor,
            each.reason,
            [file.file for file in each.files[:3]] + ["…"] * (len(each.files) > 3),
            [term(extent.kind) for extent in each.extents],
            term("withdrawn") if each.undone_by else None,
        )
        for each in result.imports
    ]
    screen.table("position recorded_at actor reason file kind state", rows)
    screen.say(Message("screen.found", count=len(rows)))


@commands("imports")
def list_imports(
    run: Run,
    before: Annotated[int | None, typer.Option(metavar="POSITION")] = None,
    limit: Annotated[int, typer.Option(min=1)] = 50,
) -> None:
    run.show(run.ledger.imports(before=before, limit=limit), _imports)


def _imported(screen: Screen, result: ImportInFull) -> None:
    about, undo = result.about, result.about.undone_by
    screen.heading(f"#{about.position}", about.recorded_at, about.actor, about.reason)
    if undo:
        screen.notes([Message("importing.undone_on", at=jst(undo.recorded_at), actor=undo.actor, reason=undo.reason)])
    screen.table("file hash", [(each.file, each.sha256) for each in about.files])
    counts = [(term(each.kind), each.added, each.corrected, each.withdrawn) for each in result.changes]
    screen.table("kind added corrected withdrawn", counts)
    views.changed_values(screen, result.values)
    screen.say(Message("screen.found", count=result.matching))


@commands("imported")
def show_import(
    run: Run,
    position: Annotated[int, typer.Argument(metavar="POSITION")],
    change: queries.imports.values.Change | None = None,
    skip: Annotated[int, typer.Option(min=0)] = 0,
    limit: Annotated[int, typer.Option(min=0)] = 100,
) -> None:
    run.show(run.ledger.imported(position, change=change, skip=skip, limit=limit), _imported)


def _mappings(screen: Screen, listed: list[ListedMapping]) -> None:
    for each in listed:
        screen.heading(each.mapping.layout, each.recorded_at, each.actor)
        screen.table("name value", [(field.label, field.new) for field in each.fields])
    screen.say(Message("screen.found", count=len(listed)))


@commands("mappings")
def list_mappings(
    run: Run,
    forget: Annotated[str | None, typer.Option(metavar="NAME")] = None,
) -> None:
    if forget is not None:
        run.ledger.forget_mapping(forget)
        run.tell(Message("importing.forgotten", name=forget))
    run.show(run.ledger.mappings(), _mappings, "mappings")


@commands("template")
def write_template(
    run: Run,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE")] = None,
    force: Annotated[bool, typer.Option("--force")] = False,
    format: Literal["text", "xlsx"] | None = None,
) -> None:
    from adapters.files.templates import template_names

    if name is None:
        return run.show(template_names(), lambda screen, names: screen.say("\n".join(names)), "templates")
    is_workbook = format == "xlsx" or (not format and out is not None and out.suffix.lower() == ".xlsx")
    if is_workbook and not out:
        raise Refusal(Message("importing.workbook_needs_out"))
    content = queries.templates.template(name, run.lang, "xlsx" if is_workbook else "text")
    if out:
        write_file(out, content, force=force)
    if out or run.as_json:
        result = {"name": name, "file": out, "text": None if is_workbook else content.decode("utf-8-sig")}
        return run.show(result, lambda screen, _: screen.say(Message("screen.wrote", path=out)))
    sys.stdout.buffer.write(content)
    return None


@commands("baseline")
def baseline(
    run: Run,
    contract: Contract,
    months: Months,
    unit: str | None = None,
    same_day_adjustment: Annotated[bool, typer.Option("--same-day-adjustment")] = False,
    dry_run: DryRun = False,
) -> None:
    result = run.ledger.baseline(contract, months, unit=unit, same_day_adjustment=same_day_adjustment, dry_run=dry_run)
    run.show(result, views.imported)

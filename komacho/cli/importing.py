import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from adapters.output import write_file
from domain.basics.messages import Message, Refusal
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
from komacho.queries.templates import template

commands = Commands("facts")


@commands("import")
def import_files(
    run: Run,
    paths: Annotated[list[str], typer.Argument(metavar="PATH...", help="Files, folders or zips.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why; kept with each event.")] = "import",
    dry_run: DryRun = False,
    mapping: Annotated[
        list[str] | None, typer.Option(metavar="FILE", help="A mapping file for a layout of your own.")
    ] = None,
    time_label: TimeLabel = None,
    encoding: Encoding = None,
    interval: Interval = None,
    imbalance_tax: ImbalanceTax = None,
    skip_empty: SkipEmpty = False,
    again: Annotated[bool, typer.Option("--again", help="Apply files that were imported before, too.")] = False,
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
    )
    run.show(result, views.imported)


@commands("template")
def write_template(
    run: Run,
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A form, or a kind of table. Default: list them.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: standard output.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file, with what was filled in.")] = False,
    format: Annotated[
        Literal["text", "xlsx"] | None,
        typer.Option(help="A table as a workbook, with an example and lists. Default: by the name of --out."),
    ] = None,
) -> None:
    from adapters.files.templates import template_names

    if name is None:
        return run.show(template_names(), lambda screen, names: screen.say("\n".join(names)), "templates")
    is_workbook = format == "xlsx" or (not format and out is not None and out.suffix.lower() == ".xlsx")
    if is_workbook and not out:
        raise Refusal(Message("importing.workbook_needs_out"))
    content = template(name, run.lang, "xlsx" if is_workbook else "text")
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
    unit: Annotated[str | None, typer.Option(help="Default: every DR unit of the contract.")] = None,
    same_day_adjustment: Annotated[
        bool, typer.Option("--same-day-adjustment", help="当日調整, from 5 to 2 hours before.")
    ] = False,
    dry_run: DryRun = False,
) -> None:
    result = run.ledger.baseline(contract, months, unit=unit, same_day_adjustment=same_day_adjustment, dry_run=dry_run)
    run.show(result, views.imported)

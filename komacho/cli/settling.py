from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated

import typer

from domain.basics.messages import Message, term
from komacho.cli import views
from komacho.cli.frame import AsOf, Commands, Contract, Contracts, DryRun, Months, On, Run, Scheduler, Workers

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.history import Followed, Log
    from komacho.queries.status import Status

commands = Commands("month")


def _status(screen: Screen, status: Status) -> None:
    for each in status.contracts:
        screen.heading(each.contract, each.form, " / ".join(each.parties.values()))
        rows = [(e.month, term(e.stage), e.net_total, e.numbers, e.gaps or None, e.first_gap) for e in each.months]
        screen.table("month state net_total documents gaps first_gap", rows)
        if each.caps:
            screen.say()
            views.caps(screen, each.caps)
        screen.notes(each.notices)
    screen.say(
        Message("screen.as_of" if status.contracts else "screen.no_contracts", position=status.position), style="dim"
    )


@commands("status")
def status(run: Run, contracts: Contracts = None, as_of: AsOf = None) -> None:
    run.show(run.ledger.status(*contracts or (), as_of=as_of), _status)


@commands("statement")
def statement(run: Run, contract: Contract, months: Months, as_of: AsOf = None) -> None:
    run.show(run.ledger.statement(contract, months, as_of=as_of), views.statements)


@commands("issue")
def issue(
    run: Run,
    contract: Contract,
    months: Months,
    on: Annotated[str, typer.Option(metavar="DATE")],
    category: str | None = None,
    dry_run: DryRun = False,
) -> None:
    run.show(run.ledger.issue(contract, months, on=on, category=category, dry_run=dry_run), views.issued)


@commands("recalc")
def recalc(
    run: Run,
    on: On,
    reason: Annotated[str, typer.Option(metavar="TEXT")],
    contract: Annotated[str | None, typer.Argument(metavar="[CONTRACT]")] = None,
    every: Annotated[bool, typer.Option("--all")] = False,
    dry_run: DryRun = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    if every == (contract is not None):
        raise typer.BadParameter(Message("screen.contract_or_all").text(run.lang))
    if contract is None:
        result = run.ledger.recalc_all(on=on, reason=reason, dry_run=dry_run, workers=workers, scheduler=scheduler)
    else:
        result = run.ledger.recalc(contract, on=on, reason=reason, dry_run=dry_run)
    run.show(result, views.reissued)


def _log(screen: Screen, log: Log) -> None:
    rows = [(e.position, e.recorded_at, e.what, e.actor, e.reason, e.file, e.row) for e in log.events]
    screen.table("position recorded_at event actor reason file row", rows)
    for entry in (each for each in log.events if each.data):
        screen.heading(f"#{entry.position}", entry.sha256)
        data = dict(entry.data or {})
        values = data.pop("values", ())
        screen.say(json.dumps(data, ensure_ascii=False, indent=1))
        names = ["date", "slot", "value", "submitted_at", "mark", "row"]
        screen.table(" ".join(names), [[value.get(name) for name in names] for value in values])
    if log.more or not log.events:
        screen.say(Message("screen.earlier_events" if log.more else "screen.nothing_found"), style="dim")


@commands("log")
def log(
    run: Run,
    contract: str | None = None,
    unit: str | None = None,
    kind: str | None = None,
    months: str | None = None,
    since: Annotated[str | None, typer.Option(metavar="POSITION_OR_TIME")] = None,
    until: Annotated[str | None, typer.Option(metavar="POSITION_OR_TIME")] = None,
    position: int | None = None,
    limit: Annotated[int, typer.Option(min=1, max=10**9)] = 50,
    data: Annotated[bool, typer.Option("--data")] = False,
) -> None:
    result = run.ledger.log(
        contract=contract,
        unit=unit,
        kind=kind,
        months=months,
        since=since,
        until=until,
        position=position,
        limit=limit,
        data=data,
    )
    run.show(result, _log)


def _followed(screen: Screen, result: Followed) -> None:
    rows = [(each.position, each.recorded_at, each.what, each.actor, each.reason) for each in result.events]
    screen.table("position recorded_at event actor reason", rows)
    screen.say(Message("screen.follow_from", position=result.position), style="dim")


@commands("follow")
def follow(
    run: Run,
    after: Annotated[int, typer.Option(min=0, metavar="POSITION")] = 0,
    kind: list[str] | None = None,
    limit: Annotated[int, typer.Option(min=1, max=500)] = 500,
) -> None:
    run.show(run.ledger.follow(after, kinds=kind or (), limit=limit), _followed)

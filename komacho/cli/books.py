from __future__ import annotations

import sys
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from adapters.files.faults import located
from adapters.output import write_file
from domain.basics.messages import Message, Refusal, term
from komacho import queries
from komacho.cli.frame import Commands, Contracts, OnToday, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.books import Journal
    from komacho.queries.transfers import TransferFile
    from projections.cash.ageing import Aged
    from projections.cash.settlement_notice import SettlementNotice

commands = Commands("cash")
PartyName = Annotated[str, typer.Option(metavar="ROLE_OR_NAME")]


def _transfers(screen: Screen, result: TransferFile) -> None:
    screen.table("number payee due_on amount", [(e.number, e.payee_name, e.due_on, e.yen) for e in result.transfers])
    screen.say(Message("screen.transfers", path=result.file, yen=result.total, on=result.on), style="bold")


@commands("zengin")
def zengin(
    run: Run,
    payer: PartyName,
    on: Annotated[str, typer.Option(metavar="DATE")],
    out: Annotated[Path, typer.Option(metavar="FILE")],
    contracts: Contracts = None,
    due_by: Annotated[str | None, typer.Option(metavar="DATE")] = None,
) -> None:
    run.show(run.ledger.transfer_file(payer, out, *contracts or (), on=on, due_by=due_by), _transfers)


def _account_names(path: Path | None) -> dict[str, str] | None:
    from adapters.files.toml_files import load_toml

    try:
        return load_toml(path)[0] if path else None
    except Refusal as refusal:
        raise Refusal(located(str(path), None, None, refusal.messages[0])) from None


def _journal(screen: Screen, result: Journal) -> None:
    screen.table(queries.books.JOURNAL_COLUMNS, queries.books.booking_rows(result.bookings, screen.lang))
    if not result.bookings:
        screen.say(Message("screen.nothing_found"))


@commands("journal")
def journal(
    run: Run,
    party: PartyName,
    contracts: Contracts = None,
    start: Annotated[str | None, typer.Option("--from", metavar="DATE")] = None,
    to: OnToday = None,
    accounts: Annotated[Path | None, typer.Option(metavar="FILE")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv")] = None,
    format: queries.books.JournalFormat = "plain",
    encoding: queries.books.Encoding = "utf-8",
    remember: Annotated[bool, typer.Option("--remember")] = False,
) -> None:
    ledger, names, named = run.ledger, _account_names(accounts), contracts or ()
    result = ledger.journal(party, *named, start=start, end=to, accounts=names)
    if remember:
        ledger.name_accounts(party, names or {})
    if not out and (format == "plain" or run.as_json):
        return run.show(result, _journal)
    content = ledger.journal_file(
        party, *named, format=format, start=start, end=to, accounts=names, encoding=encoding, lang=run.lang
    )
    if not out:
        sys.stdout.buffer.write(content)
        return None
    write_file(out, content, "journal")
    return run.show(result, lambda screen, _: screen.say(Message("screen.wrote", path=out)))


def _aged(screen: Screen, result: Aged) -> None:
    screen.heading(Message("screen.balance_on", on=result.on))
    screen.table(queries.books.AGED_COLUMNS, map(astuple, result.rows))
    if not result.rows:
        screen.say(Message("screen.nothing_found"))


@commands("aged")
def aged(
    run: Run,
    contracts: Contracts = None,
    on: OnToday = None,
    payee: Annotated[str | None, typer.Option(metavar="ROLE_OR_NAME")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv")] = None,
) -> None:
    result = run.ledger.aged(*contracts or (), on=on, payee=payee)
    if out:
        from adapters.documents.tables import csv_of, workbook_of

        rows = [
            tuple(term(name).text(run.lang) for name in queries.books.AGED_COLUMNS.split()),
            *map(astuple, result.rows),
        ]
        write_file(out, workbook_of({str(result.on): rows}, result.on) if out.suffix == ".xlsx" else csv_of(rows))
        run.tell(Message("screen.wrote", path=out))
    run.show(result, _aged)


def _notice(screen: Screen, notice: SettlementNotice) -> None:
    screen.heading(Message("screen.settlement_notice"), notice.contract, notice.month, notice.on)
    rows = [(e.number, term(e.category), term(e.payer), e.payee_name, e.consumption_tax, e.total) for e in notice.items]
    screen.table("number category payer payee consumption_tax total", rows)
    screen.say(Message("screen.net_total", yen=notice.net_total))
    if notice.other_months:
        screen.say(Message("screen.with_other_months", yen=notice.other_months))
    screen.notes(notice.summary, "→", "")


@commands("settlement")
def settlement(
    run: Run,
    contract: str,
    month: str,
    on: Annotated[str | None, typer.Option(metavar="DATE")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.pdf")] = None,
) -> None:
    notice = run.ledger.settlement_notice(contract, month, on=on)
    if out:
        write_file(out, run.ledger.render_settlement_notice(contract, month, on=on))
        run.tell(Message("screen.wrote", path=out))
    run.show(notice, _notice)

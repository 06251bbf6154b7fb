"""Payments, the bank and the books, in the JSON API."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from fastapi import APIRouter, Body, Form, Response, UploadFile

from domain.events.cash import StepName
from komacho.arguments import day_of
from komacho.commands.bank import Banked
from komacho.queries.bank import OpenLine
from komacho.queries.books import Journal, JournalFormat
from komacho.queries.receivables import DocumentLife
from komacho.web.api_shapes import Flag, MaybeInt, MaybeText, Text, gives, gives_file
from komacho.web.cash.pages import settlement_file
from komacho.web.visit import Visitor, download
from projections.cash.ageing import Aged
from projections.cash.balances import Balance
from projections.cash.deadlines import Deadline
from projections.cash.settlement_notice import SettlementNotice

router = APIRouter(prefix="/api")


@router.get("/document", responses=gives(DocumentLife))
def document(visit: Visitor, number: str, on: str | None = None) -> Response:
    return visit.json(visit.ledger.life(visit.number(number), on=on))


@router.get("/balance", responses=gives(Balance))
def balance(visit: Visitor, contract: str | None = None, on: str | None = None) -> Response:
    names = visit.contracts(contract)
    return visit.json(visit.ledger.balance(*names, on=on) if names else Balance(day_of(on), (), ()))


@router.get("/deadlines", responses=gives(Deadline, "deadlines"))
def deadlines(visit: Visitor, contract: str | None = None, start: str | None = None, weeks: int = 4) -> Response:
    names = visit.contracts(contract)
    return visit.json(visit.ledger.deadlines(*names, start=start, weeks=weeks) if names else [], "deadlines")


@router.post("/pay", responses=gives(DocumentLife))
def pay(
    visit: Visitor, number: Text, on: Text, yen: MaybeInt = None, payment_id: MaybeText = None, refund: Flag = False
) -> Response:
    return visit.json(visit.writer().pay(number, on=on, yen=yen, payment_id=payment_id, refund=refund))


@router.post("/waive", responses=gives(DocumentLife))
def waive(
    visit: Visitor, number: Text, on: Text, reason: Text, yen: MaybeInt = None, principal: Flag = False
) -> Response:
    return visit.json(visit.writer().waive(number, on=on, reason=reason, yen=yen, principal=principal))


@router.post("/set-off", responses=gives(DocumentLife))
def set_off(visit: Visitor, number: Text, against: Text, on: Text, yen: MaybeInt = None) -> Response:
    return visit.json(visit.writer().set_off(number, against, on=on, yen=yen))


@router.post("/step", responses=gives(DocumentLife))
def step(visit: Visitor, number: Text, step: Annotated[StepName, Body()], on: Text, note: MaybeText = None) -> Response:
    return visit.json(visit.writer().record_step(number, step, on=on, note=note))


@router.post("/bank", responses=gives(Banked))
def bank(
    visit: Visitor,
    files: list[UploadFile],
    account: Annotated[str | None, Form()] = None,
    dry_run: Annotated[bool, Form()] = False,
) -> Response:
    ledger = visit.writer()
    with visit.site.uploads.briefly(visit.name, files) as paths:
        return visit.json(ledger.bank(*paths, account=account, dry_run=dry_run))


@router.get("/bank", responses=gives(OpenLine, "unmatched"))
def open_lines(visit: Visitor) -> Response:
    return visit.json(visit.unlimited().open_lines(), "unmatched")


@router.post("/match", responses=gives(Banked))
def match(
    visit: Visitor, line: Text, numbers: Annotated[list[str], Body()], remember: Flag = True, dry_run: Flag = False
) -> Response:
    """With no `numbers`, the line is no payment of any document."""
    return visit.json(visit.writer().match(line, *numbers, remember=remember, dry_run=dry_run))


@router.get("/aged", responses=gives(Aged))
def aged(visit: Visitor, contract: str | None = None, on: str | None = None, payee: str | None = None) -> Response:
    names = visit.contracts(contract)
    return visit.json(visit.ledger.aged(*names, on=on, payee=payee) if names else Aged(day_of(on), ()))


@router.get("/settlement", responses=gives(SettlementNotice))
def settlement(visit: Visitor, contract: str, month: str, on: str | None = None) -> Response:
    return visit.json(visit.ledger.settlement_notice(visit.contract(contract), month, on=on))


@router.get("/settlement-file", response_class=Response, responses=gives_file("application/pdf"))
def settlement_pdf(visit: Visitor, contract: str, month: str, on: str | None = None) -> Response:
    return settlement_file(visit, contract, month, on)


@router.get("/journal", responses=gives(Journal))
def journal(
    visit: Visitor, party: str, contract: str | None = None, start: str | None = None, end: str | None = None
) -> Response:
    names = visit.contracts(contract)
    return visit.json(visit.ledger.journal(party, *names, start=start, end=end) if names else Journal(0, ()))


@router.post("/journal-file", response_class=Response, responses=gives_file("application/octet-stream"))
def journal_file(
    visit: Visitor,
    party: Text,
    format: Annotated[JournalFormat, Body()] = "plain",
    contract: MaybeText = None,
    start: MaybeText = None,
    end: MaybeText = None,
    accounts: Annotated[dict[str, str] | None, Body()] = None,
) -> Response:
    """Records nothing. `accounts` has the keys of the accounts file."""
    names = visit.contracts(contract)
    ledger = visit.ledger if names else visit.unlimited()
    content = ledger.journal_file(
        party, *names, format=format, start=start, end=end, accounts=accounts, lang=visit.lang
    )
    return download(content, f"journal_{format}.csv")


@router.post("/zengin", response_class=Response, responses=gives_file("application/octet-stream"))
def zengin(visit: Visitor, payer: Text, on: Text, contract: MaybeText = None, due_by: MaybeText = None) -> Response:
    """A 総合振込 file. It records no payment."""
    ledger = visit.writer()
    with TemporaryDirectory(prefix="komacho-") as folder:
        made = ledger.transfer_file(
            payer, Path(folder, "transfer.txt"), *visit.contracts(contract), on=on, due_by=due_by
        )
        return download(made.file.read_bytes(), f"transfer_{made.on}.txt")

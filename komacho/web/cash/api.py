"""Payments, the bank and the books, in the JSON API."""

from typing import Annotated

from fastapi import APIRouter, Body, Form, Response, UploadFile

from domain.events.cash import StepName
from komacho.arguments import day_of
from komacho.commands.bank import Banked
from komacho.queries.bank import OpenLine
from komacho.queries.bank_book import BankBook
from komacho.queries.books import AccountNames, Journal, JournalFormat
from komacho.queries.receivables import DocumentLife
from komacho.web.api_shapes import Flag, MaybeInt, MaybeText, Text, gives, gives_file
from komacho.web.cash.balance_pages import settlement_file
from komacho.web.cash.transfer_pages import Order, transfer_download
from komacho.web.visit import Recorder, Visitor, download
from projections.cash.ageing import Aged
from projections.cash.balances import Balance
from projections.cash.deadlines import Deadline
from projections.cash.set_offs import PossibleSetOff
from projections.cash.settlement_notice import SettlementNotice

router = APIRouter(prefix="/api")


@router.get("/document", responses=gives(DocumentLife))
def document(visit: Visitor, number: str, on: str | None = None) -> Response:
    return visit.json(visit.life(number, on))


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
    visit: Recorder,
    number: Text,
    on: Text,
    yen: MaybeInt = None,
    payment_id: MaybeText = None,
    refund: Flag = False,
    principal_first: Flag = False,
    dry_run: Flag = False,
) -> Response:
    """An odd amount or date, or a payment like an earlier one, is recorded. `notices` says what is odd."""
    life = visit.ledger.pay(
        number, on=on, yen=yen, payment_id=payment_id, refund=refund, principal_first=principal_first, dry_run=dry_run
    )
    return visit.json(life)


@router.post("/waive", responses=gives(DocumentLife))
def waive(
    visit: Recorder,
    number: Text,
    on: Text,
    reason: Text,
    yen: MaybeInt = None,
    principal: Flag = False,
    dry_run: Flag = False,
) -> Response:
    return visit.json(visit.ledger.waive(number, on=on, reason=reason, yen=yen, principal=principal, dry_run=dry_run))


@router.post("/set-off", responses=gives(DocumentLife))
def set_off(
    visit: Recorder, number: Text, against: Text, on: Text, yen: MaybeInt = None, dry_run: Flag = False
) -> Response:
    return visit.json(visit.ledger.set_off(number, against, on=on, yen=yen, dry_run=dry_run))


@router.get("/set-offs", responses=gives(PossibleSetOff, "set_offs"))
def set_offs(visit: Visitor, contract: str | None = None, on: str | None = None) -> Response:
    names = visit.contracts(contract)
    return visit.json(visit.ledger.set_offs(*names, on=on) if names else [], "set_offs")


@router.post("/carry", responses=gives(DocumentLife))
def carry(visit: Recorder, number: Text, to: Text, on: Text, yen: MaybeInt = None, dry_run: Flag = False) -> Response:
    """A negative `yen` carries a credit."""
    return visit.json(visit.ledger.carry(number, to, on=on, yen=yen, dry_run=dry_run))


@router.post("/step", responses=gives(DocumentLife))
def step(
    visit: Recorder,
    number: Text,
    step: Annotated[StepName, Body()],
    on: Text,
    note: MaybeText = None,
    dry_run: Flag = False,
) -> Response:
    return visit.json(visit.ledger.record_step(number, step, on=on, note=note, dry_run=dry_run))


@router.post("/bank", responses=gives(Banked))
def bank(
    visit: Recorder,
    files: list[UploadFile],
    account: Annotated[str | None, Form()] = None,
    dry_run: Annotated[bool, Form()] = False,
    hash_only: Annotated[bool, Form()] = False,
) -> Response:
    ledger = visit.ledger
    with visit.site.uploads.briefly(visit.name, files) as paths:
        return visit.json(ledger.bank(*paths, account=account, dry_run=dry_run, keep_originals=not hash_only))


@router.get("/bank", responses=gives(OpenLine, "unmatched"))
def open_lines(visit: Visitor) -> Response:
    return visit.json(visit.unlimited().open_lines(), "unmatched")


@router.post("/match", responses=gives(Banked))
def match(
    visit: Recorder, line: Text, numbers: Annotated[list[str], Body()], remember: Flag = True, dry_run: Flag = False
) -> Response:
    """With no `numbers`, the line is no payment of any document."""
    return visit.json(visit.ledger.match(line, *numbers, remember=remember, dry_run=dry_run))


@router.get("/bank-book", responses=gives(BankBook))
def bank_book(visit: Visitor) -> Response:
    return visit.json(visit.unlimited().bank_book())


@router.post("/reopen-line", responses=gives(Banked))
def reopen_line(visit: Recorder, line: Text, dry_run: Flag = False) -> Response:
    return visit.json(visit.ledger.reopen_line(line, dry_run=dry_run))


@router.get("/account-names", responses=gives(AccountNames))
def account_names(visit: Visitor, party: str) -> Response:
    return visit.json(visit.unlimited().account_names(party))


@router.post("/account-names", responses=gives(AccountNames))
def name_accounts(visit: Recorder, party: Text, accounts: Annotated[dict[str, str] | None, Body()] = None) -> Response:
    """`accounts` has the keys of the accounts file. An empty name goes back to the usual one."""
    return visit.json(visit.ledger.name_accounts(party, accounts or {}))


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
def zengin(visit: Recorder, payer: Text, on: Text, contract: MaybeText = None, due_by: MaybeText = None) -> Response:
    """A 総合振込 file. It records no payment."""
    return transfer_download(visit, Order(payer, on, due_by or "", contract or ""))

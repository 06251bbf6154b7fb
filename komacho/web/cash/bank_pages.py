"""A bank's statements: the upload with its preview, and the list of their lines."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal

from fastapi import APIRouter, File, Form, Response, UploadFile
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, Refusal, term
from komacho.commands.bank import Banked
from komacho.queries.bank_book import BankBook, StatementLine
from komacho.web.visit import Clerk, Field, Visit, Visitor, given

router = APIRouter()
Shown = Literal["open", "matched", "dismissed", "all"]
_MOST_ROWS = 300


def _workbook(visit: Visit, lines: Sequence[StatementLine]) -> Response:
    own = (Message(f"money.{name}") for name in ("line", "account", "line_name", "money_in", "money_out"))
    rows = [
        (
            *(e.on, e.line, e.account, e.name, max(e.yen, 0) or None, max(-e.yen, 0) or None),
            *(Message(f"bank.lines_{e.state}"), " ".join(each.number for each in e.matched), e.file),
        )
        for e in lines
    ]
    return visit.workbook(Message("money.bank"), [term("date"), *own, *map(term, ("state", "documents", "file"))], rows)


def _page(visit: Visit, shown: Shown, faults: Sequence[Message] = ()) -> Response:
    ledger = visit.unlimited()
    book = ledger.bank_book() if ledger.exists() else BankBook((), ())
    lines = [each for each in reversed(book.lines) if shown in ("all", each.state)]
    if visit.wants_xlsx:
        return _workbook(visit, lines)
    has_open = any(each.state == "open" for each in lines)
    return visit.page(
        "cash/bank",
        400 if faults else 200,
        shown=shown,
        lines=lines[:_MOST_ROWS],
        counts=Counter(each.state for each in book.lines) + Counter(all=len(book.lines)),
        waiting={each.line: each for each in ledger.open_lines()} if has_open else {},
        statements=book.statements,
        faults=faults,
    )


@router.get("/bank")
def bank(visit: Visitor, shown: Shown = "open") -> Response:
    return _page(visit, shown)


def _preview(visit: Visit, token: str, account: str, hash_only: bool = False) -> Response:
    """A refusal leaves the files waiting, since naming the account may mend it."""
    paths, tried = visit.site.uploads.paths(visit.name, token), list[Banked]()
    with visit.attempt() as faults:
        tried.append(visit.ledger.bank(*paths, account=given(account), dry_run=True))
    return visit.page(
        "cash/bank_preview",
        400 if faults else 200,
        token=token,
        account=account,
        hash_only=hash_only,
        files=[each.name for each in paths],
        tried=tried[0] if tried else None,
        parties=visit.ledger.parties(),
        faults=faults,
    )


@router.post("/bank")
def upload(visit: Clerk, files: Annotated[list[UploadFile] | None, File()] = None) -> Response:
    with visit.attempt() as faults:
        return _preview(visit, visit.site.uploads.keep(visit.name, files or []), "")
    return _page(visit, "open", faults)


@router.post("/bank/record")
def record(
    visit: Clerk, token: Field, account: Field = "", previewed: Field = "", confirm: Field = "", hash_only: Field = ""
) -> Response:
    """`previewed` is the account that the preview was for."""
    with visit.attempt() as faults:
        if not confirm or account != previewed:
            return _preview(visit, token, account, bool(hash_only))
        paths = visit.site.uploads.paths(visit.name, token)
        done = visit.ledger.bank(*paths, account=given(account), keep_originals=not hash_only)
        visit.site.uploads.drop(token)
        matched = len({each.line for each in done.matched})
        visit.tell(Message("money.banked", new=done.new_lines, matched=matched, left=len(done.unmatched)))
        return RedirectResponse("/bank", 303)
    return _page(visit, "open", faults)


@router.post("/bank/dismiss")
def dismiss(visit: Clerk, lines: Annotated[list[str] | None, Form()] = None) -> Response:
    with visit.attempt() as faults:
        if not lines:
            raise Refusal(Message("money.no_line_ticked"))
        visit.tell(Message("money.dismissed", count=visit.ledger.dismiss_lines(*lines).known_lines))
        return RedirectResponse("/bank", 303)
    return _page(visit, "open", faults)

"""The 全銀 transfer file: what it would pay, and the file."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message
from komacho.arguments import day_of
from komacho.queries.approvals import approved_before
from komacho.queries.transfers import TransferFile
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor, download, given

router = APIRouter()


@dataclass(frozen=True)
class Order:
    payer: str
    on: str
    due_by: str
    contract: str

    def made(self, visit: Visit, out: Path, dry_run: bool) -> TransferFile:
        names, due_by = visit.contracts(self.contract), given(self.due_by)
        return visit.writer().transfer_file(self.payer, out, *names, on=self.on, due_by=due_by, dry_run=dry_run)

    def tried(self, visit: Visit) -> TransferFile:
        return self.made(visit, Path("transfer.txt"), dry_run=True)

    def token(self, tried: TransferFile) -> str:
        """So that the file is what the page showed."""
        return sha256(ascii([self.payer, tried.on, tried.transfers]).encode()).hexdigest()[:16]


def transfer_download(visit: Visit, order: Order) -> Response:
    with TemporaryDirectory(prefix="komacho-") as folder:
        made = order.made(visit, Path(folder, "transfer.txt"), dry_run=False)
        return download(made.file.read_bytes(), f"transfer_{made.on}.txt")


def _page(visit: Visit, order: Order, tried: TransferFile | None, faults: Sequence[Message] = ()) -> Response:
    token = order.token(tried) if tried else ""
    parties = visit.writer().parties()
    values = {"order": order, "tried": tried, "token": token, "parties": parties, "faults": faults}
    due = {each.number: each.yen for each in tried.transfers} if tried else {}
    repeats = list(approved_before(visit.ledger.approvals(limit=None).requests, due)) if due else []
    return visit.page("cash/transfers", 400 if faults else 200, repeats=repeats, **values)


@router.get("/transfers")
def transfers(visit: Visitor, payer: str = "", on: str = "", due_by: str = "", contract: str = "") -> Response:
    order = Order(payer, on or str(day_of(None)), due_by, contract)
    if not payer:
        return _page(visit, order, None)
    with visit.attempt() as faults:
        tried = order.tried(visit)
        if visit.wants_xlsx:
            rows = [(each.number, each.payee_name, each.due_on, each.yen) for each in tried.transfers]
            return visit.workbook(Message("money.transfers_on", on=tried.on), "number payee due_on amount", rows)
        return _page(visit, order, tried)
    return _page(visit, order, None, faults)


@router.post("/transfers")
def transfer_file(
    visit: Clerk, payer: Field = "", on: Field = "", due_by: Field = "", contract: Field = "", shown: Field = ""
) -> Response:
    """Only the button for the file sends `shown`."""
    order = Order(payer, on, due_by, contract)
    with visit.attempt() as faults:
        if shown and shown == order.token(order.tried(visit)):
            return transfer_download(visit, order)
        if shown:
            visit.tell(Message("money.transfers_changed"))
        return RedirectResponse(link("/transfers", **asdict(order)), 303)
    return _page(visit, order, None, faults)

"""The page of evidence, and its export."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from fastapi import APIRouter, Form, Response

from domain.basics.messages import Message, Refusal, term
from domain.basics.time import Month, fiscal_months
from komacho.arguments import day_of
from komacho.commands.evidence import Sources, checker_page
from komacho.web.visit import Field, Poster, Visit, Visitor, download, given

router = APIRouter()
_LISTED = 50


@dataclass(frozen=True)
class Asked:
    """The export's form, as it was filled in."""

    contracts: Sequence[str]
    every: bool
    first: str
    last: str
    reason: str = ""
    sources: Sources = "own"


def _allowed(visit: Visit, sources: Sources) -> Sources:
    if sources == "all":
        visit.unlimited()
    return sources


def bundle(visit: Visit, contract: str, months: str, reason: str, sources: Sources = "none") -> Response:
    with TemporaryDirectory(prefix="komacho-") as folder:
        made = visit.ledger.export(
            visit.contract(contract),
            months,
            Path(folder, "bundle.zip"),
            reason=given(reason) or "export",
            sources=_allowed(visit, sources),
        )
        return download(made.file.read_bytes(), f"evidence_{made.contract}_{made.months[0]}_{made.months[-1]}.zip")


def bundles(visit: Visit, contracts: Sequence[str], months: str, reason: str, sources: Sources) -> Response:
    """To name no contract is to ask for all of the ledger's."""
    ledger = visit.ledger if contracts else visit.unlimited()
    with TemporaryDirectory(prefix="komacho-") as folder:
        made = ledger.export_several(
            [visit.contract(each) for each in contracts],
            months,
            Path(folder, "bundles.zip"),
            reason=given(reason) or "export",
            sources=_allowed(visit, sources),
        )
        covered = [month for part in made.parts for month in part.months]
        return download(made.file.read_bytes(), f"evidence_{min(covered)}_{max(covered)}.zip")


def _suggested(visit: Visit) -> Asked:
    """The fiscal year up to the month of the latest document."""
    contracts = visit.contracts()
    issued = visit.log(None, kind="document", limit=1).events if contracts else ()
    last = Month(issued[-1].month or "") if issued else Month.of(day_of(None))
    return Asked(contracts if len(contracts) == 1 else (), False, fiscal_months(last.fiscal_year)[0], last)


def evidence_page(visit: Visit, asked: Asked, faults: Sequence[Message] = ()) -> Response:
    contracts, fingerprint = visit.contracts(), None
    past = visit.ledger.exports(*contracts)[::-1] if contracts else []
    if visit.wants_xlsx:
        headings = [Message(f"proof.{each}") for each in ("exported_at", "by", "contract", "first", "last", "why")]
        rows = (
            (
                each.recorded_at,
                each.actor,
                each.contract,
                each.months[0],
                each.months[-1],
                term(each.reason),
                each.sha256,
            )
            for each in past
        )
        return visit.workbook(Message("proof.past_exports"), [*headings, Message("proof.zip_hash")], rows)
    with visit.attempt() as key_faults:
        fingerprint = visit.ledger.public_key().key_fingerprint
    return visit.page(
        "proof/evidence",
        400 if faults else 200,
        contracts=contracts,
        asked=asked,
        faults=faults,
        past=past[:_LISTED],
        earlier=len(past[_LISTED:]),
        fingerprint=fingerprint,
        key_faults=key_faults,
    )


@router.get("/evidence")
def evidence(visit: Visitor) -> Response:
    return evidence_page(visit, _suggested(visit))


@router.post("/evidence/export")
def export_chosen(
    visit: Poster,
    contract: Annotated[Sequence[str], Form()] = (),
    every: Annotated[bool, Form()] = False,
    first: Field = "",
    last: Field = "",
    reason: Field = "",
    sources: Annotated[Sources, Form()] = "own",
) -> Response:
    with visit.attempt() as faults:
        if not contract and not every:
            raise Refusal(Message("proof.choose_a_contract"))
        months = f"{first.strip()}..{given(last) or first.strip()}"
        if len(contract) == 1 and not every:
            return bundle(visit, contract[0], months, reason, sources)
        return bundles(visit, () if every else contract, months, reason, sources)
    return evidence_page(visit, Asked(contract, every, first, last, reason, sources), faults)


@router.post("/export")
def export(visit: Poster, contract: Field, months: Field, reason: Field = "", sources: Field = "") -> Response:
    return bundle(visit, contract, months, reason, "own" if sources else "none")


@router.get("/evidence/checker")
def checker(visit: Visitor) -> Response:
    return download(checker_page(), "check.html")

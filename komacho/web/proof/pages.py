"""The export of evidence."""

from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import APIRouter, Response

from komacho.web.visit import Field, Poster, Visit, download, given

router = APIRouter()


def bundle(visit: Visit, contract: str, months: str, reason: str) -> Response:
    with TemporaryDirectory(prefix="komacho-") as folder:
        made = visit.ledger.export(
            visit.contract(contract), months, Path(folder, "bundle.zip"), reason=given(reason) or "export"
        )
        return download(made.file.read_bytes(), f"evidence_{made.contract}_{made.months[0]}_{made.months[-1]}.zip")


@router.post("/export")
def export(visit: Poster, contract: Field, months: Field, reason: Field = "") -> Response:
    return bundle(visit, contract, months, reason)

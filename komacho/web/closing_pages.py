"""The clerk's work: import, issue and recalculate, each previewed first; and the export of evidence."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Form, Response, UploadFile

from adapters.files.templates import template_names
from komacho.arguments import day_of
from komacho.queries.templates import template
from komacho.web.visit import Field, Poster, Visit, Visitor, download, given

router = APIRouter()
Label = Annotated[Literal["", "start", "end"], Form()]
Minutes = Annotated[Literal["", "60", "30", "15", "10", "5", "1"], Form()]
Tax = Annotated[Literal["", "included", "excluded"], Form()]


@router.get("/import")
def import_form(visit: Visitor) -> Response:
    visit.writer()
    return visit.page("import", result=None, templates=template_names())


@router.get("/template")
def template_file(visit: Visitor, name: str) -> Response:
    content = template(name, visit.lang)
    return download(content, f"{name}.{'toml' if content.startswith(b'#') else 'csv'}")


def _choices(
    time_label: Label = "", interval: Minutes = "", imbalance_tax: Tax = "", skip_empty: Field = "", again: Field = ""
) -> dict[str, str]:
    """How the files are to be read. The preview hands these on to its confirmation."""
    return {
        "time_label": time_label,
        "interval": interval,
        "imbalance_tax": imbalance_tax,
        "skip_empty": skip_empty,
        "again": again,
    }


Choices = Annotated[dict[str, str], Depends(_choices)]


def _options(choices: dict[str, str]) -> dict[str, Any]:
    types = {"interval": int, "skip_empty": bool, "again": bool}
    return {name: types.get(name, str)(text) for name, text in choices.items() if text}


@router.post("/import")
def dry_run(visit: Poster, files: list[UploadFile], choices: Choices, reason: Field = "") -> Response:
    ledger, uploads = visit.writer(), visit.site.uploads
    token = uploads.keep(visit.name, files)
    result = ledger.import_files(*uploads.paths(visit.name, token), dry_run=True, **_options(choices))
    return visit.page("import", result=result, token=token, reason=reason, choices=choices)


@router.post("/import/confirm")
def confirm_import(visit: Poster, token: Field, choices: Choices, reason: Field = "") -> Response:
    ledger, uploads = visit.writer(), visit.site.uploads
    result = ledger.import_files(
        *uploads.paths(visit.name, token), reason=given(reason) or "import", **_options(choices)
    )
    uploads.drop(token)
    return visit.page("import", result=result)


@router.get("/issue")
def preview_issue(visit: Visitor, contract: str, month: str, on: str = "", category: str = "") -> Response:
    day = day_of(given(on))
    result = visit.writer().issue(contract, month, on=day, category=given(category), dry_run=True)
    return visit.page(
        "issue",
        result=result,
        documents=result.issued,
        asked={"contract": contract, "month": month, "on": day, "category": category},
    )


@router.post("/issue")
def issue(
    visit: Poster, contract: Field, month: Field, on: Field, position: Annotated[int, Form()], category: Field = ""
) -> Response:
    result = visit.writer().issue(contract, month, on=on, category=given(category), unchanged_since=position)
    return visit.page("issue", result=result, documents=result.issued, asked={"contract": contract, "month": month})


@router.get("/recalc")
def preview_recalc(visit: Visitor, contract: str, on: str = "") -> Response:
    day = day_of(given(on))
    result = visit.writer().recalc(contract, on=day, reason="preview", dry_run=True)
    return visit.page("recalc", result=result, documents=result.reissued, asked={"contract": contract, "on": day})


@router.post("/recalc")
def recalc(visit: Poster, contract: Field, on: Field, position: Annotated[int, Form()], reason: Field = "") -> Response:
    result = visit.writer().recalc(contract, on=on, reason=reason, unchanged_since=position)
    return visit.page("recalc", result=result, documents=result.reissued, asked={"contract": contract})


def bundle(visit: Visit, contract: str, months: str, reason: str) -> Response:
    with TemporaryDirectory(prefix="komacho-") as folder:
        made = visit.ledger.export(
            visit.contract(contract), months, Path(folder, "bundle.zip"), reason=given(reason) or "export"
        )
        return download(made.file.read_bytes(), f"evidence_{made.contract}_{made.months[0]}_{made.months[-1]}.zip")


@router.post("/export")
def export(visit: Poster, contract: Field, months: Field, reason: Field = "") -> Response:
    return bundle(visit, contract, months, reason)

"""Uploading files: a preview first, and then the recording."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Form, Response, UploadFile

from adapters.files.templates import template_names
from domain.basics.messages import term
from komacho.queries.templates import template
from komacho.web.visit import Field, Poster, Visitor, download, given

router = APIRouter()
Label = Annotated[Literal["", "start", "end"], Form()]
Minutes = Annotated[Literal["", "60", "30", "15", "10", "5", "1"], Form()]
Tax = Annotated[Literal["", "included", "excluded"], Form()]


@router.get("/import")
def import_form(visit: Visitor) -> Response:
    visit.writer()
    return visit.page("importing/import", result=None, templates=template_names())


@router.get("/template")
def template_file(visit: Visitor, name: str, format: Literal["text", "xlsx"] = "text") -> Response:
    content = template(name, visit.lang, format)
    if format == "xlsx":
        return download(content, f"{term(name).text(visit.lang)}.xlsx")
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
    return visit.page("importing/import", result=result, token=token, reason=reason, choices=choices)


@router.post("/import/confirm")
def confirm_import(visit: Poster, token: Field, choices: Choices, reason: Field = "") -> Response:
    ledger, uploads = visit.writer(), visit.site.uploads
    result = ledger.import_files(
        *uploads.paths(visit.name, token), reason=given(reason) or "import", **_options(choices)
    )
    uploads.drop(token)
    return visit.page("importing/import", result=result)

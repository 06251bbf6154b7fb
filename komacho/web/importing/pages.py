"""Uploading files: a preview first, and then the recording."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response, UploadFile
from fastapi.responses import RedirectResponse

from adapters.files.templates import table_groups
from domain.basics.messages import Message, term
from domain.forms import FORMS
from komacho.commands.importing import Imported
from komacho.queries.templates import template
from komacho.web.importing.preview import check, digest_of, show_preview, show_refusal
from komacho.web.importing.waiting import Posted, Upload
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor, download

router = APIRouter()


@router.get("/import")
def import_form(visit: Visitor) -> Response:
    visit.writer()
    return visit.page("importing/import", waiting=Upload(""), faults=())


@router.get("/templates")
def list_templates(visit: Visitor) -> Response:
    return visit.page("importing/templates", groups=table_groups(), forms=FORMS)


@router.get("/template")
def template_file(visit: Visitor, name: str, format: Literal["text", "xlsx"] = "text") -> Response:
    content = template(name, visit.lang, format)
    if format == "xlsx":
        return download(content, f"{term(name).text(visit.lang)}.xlsx")
    return download(content, f"{name}.{'toml' if content.startswith(b'#') else 'csv'}")


@router.post("/import")
def upload(visit: Clerk, files: list[UploadFile], waiting: Posted) -> Response:
    with visit.attempt() as faults:
        token = visit.site.uploads.keep(visit.name, files)
    return show_refusal(visit, waiting, faults) if faults else check(visit, replace(waiting, token=token))


@router.post("/import/check")
def check_again(visit: Clerk, waiting: Posted) -> Response:
    return check(visit, waiting)


def tell_of(visit: Visit, result: Imported, *first: Message) -> None:
    in_all = result.in_all
    told = [Message("importing.changed", added=in_all.added, corrected=in_all.corrected, withdrawn=in_all.withdrawn)]
    told += [each for each in result.notices if each.key == "importing.remembered"]
    if result.stale:
        told.append(Message("upload.went_stale", count=len(result.stale)))
    visit.tell(*first, *told)


@router.post("/import/confirm")
def confirm_import(
    visit: Clerk, waiting: Posted, seen: Field = "", seen_at: Annotated[int | None, Form()] = None
) -> Response:
    """`seen` is the digest of the preview, which was made with the ledger at `seen_at`."""
    with visit.attempt() as faults:
        if seen and visit.ledger.exists() and visit.ledger.position() != seen_at:
            afresh = waiting.run(visit, dry_run=True)
            if digest_of(afresh) != seen:
                return show_preview(visit, waiting, afresh, has_moved=True)
        result = waiting.run(visit, dry_run=False)
    if faults:
        return show_refusal(visit, waiting, faults)
    visit.site.uploads.drop(waiting.token)
    if not result.recorded:
        visit.tell(Message("upload.nothing_new"))
        return RedirectResponse(waiting.back or "/imports", 303)
    tell_of(visit, result)
    return RedirectResponse(waiting.onward or waiting.back or link("/imported", position=result.position), 303)

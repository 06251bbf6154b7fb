"""The mappings that the ledger remembers."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, term, verbatim
from komacho.web.visit import Clerk, Field, Visitor

router = APIRouter()


@router.get("/mappings")
def list_mappings(visit: Visitor) -> Response:
    listed = visit.unlimited().mappings()
    if visit.wants_xlsx:
        headings = [term("name"), Message("upload.field"), term("value"), Message("upload.headings")]
        rows = (
            [each.mapping.layout, field.label, field.new, verbatim(each.mapping.headings)]
            for each in listed
            for field in each.fields
        )
        return visit.workbook(Message("upload.mappings"), headings, rows)
    return visit.page("importing/mappings", listed=listed)


@router.post("/mappings/forget")
def forget_mapping(visit: Clerk, name: Field = "") -> Response:
    visit.ledger.forget_mapping(name)
    visit.tell(Message("importing.forgotten", name=name), Message("upload.after_forgetting"))
    return RedirectResponse("/mappings", 303)

"""Importing, in the JSON API."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Form, Response, UploadFile

from komacho.commands.importing import Imported
from komacho.web.api_shapes import Flag, Text, gives
from komacho.web.visit import Visitor

router = APIRouter(prefix="/api")


@router.post("/import", responses=gives(Imported))
def import_files(
    visit: Visitor,
    files: list[UploadFile],
    reason: Annotated[str, Form()] = "import",
    dry_run: Annotated[bool, Form()] = False,
    time_label: Annotated[Literal["start", "end"] | None, Form()] = None,
    again: Annotated[bool, Form()] = False,
    interval: Annotated[int | None, Form()] = None,
    imbalance_tax: Annotated[Literal["included", "excluded"] | None, Form()] = None,
    skip_empty: Annotated[bool, Form()] = False,
) -> Response:
    ledger = visit.writer()
    with visit.site.uploads.briefly(visit.name, files) as paths:
        return visit.json(
            ledger.import_files(
                *paths,
                reason=reason,
                dry_run=dry_run,
                time_label=time_label,
                again=again,
                interval=interval,
                imbalance_tax=imbalance_tax,
                skip_empty=skip_empty,
            )
        )


@router.post("/undo", responses=gives(Imported))
def undo(visit: Visitor, position: Annotated[int, Body(strict=True)], reason: Text, dry_run: Flag = False) -> Response:
    return visit.json(visit.writer().undo(position, reason=reason, dry_run=dry_run))

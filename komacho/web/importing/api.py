"""Importing, in the JSON API."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Form, Query, Response, UploadFile

from domain.events.mappings import RememberedMapping
from komacho.commands.importing import Imported
from komacho.queries.imports.mappings import ListedMapping
from komacho.queries.imports.past import ImportInFull, Imports
from komacho.queries.imports.values import Change
from komacho.web.api_shapes import Flag, Text, gives
from komacho.web.importing import reach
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
    encoding: Annotated[str | None, Form()] = None,
    keep_originals: Annotated[bool, Form()] = True,
    restore_undone: Annotated[bool, Form()] = False,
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
                encoding=encoding,
                keep_originals=keep_originals,
                restore_undone=restore_undone,
            )
        )


@router.post("/undo", responses=gives(Imported))
def undo(visit: Visitor, position: Annotated[int, Body(strict=True)], reason: Text, dry_run: Flag = False) -> Response:
    return visit.json(visit.writer().undo(position, reason=reason, dry_run=dry_run))


@router.get("/imports", responses=gives(Imports))
def imports(visit: Visitor, before: int | None = None, limit: Annotated[int, Query(ge=1, le=1000)] = 50) -> Response:
    return visit.json(reach.imports(visit, before, limit))


@router.get("/imported", responses=gives(ImportInFull))
def imported(
    visit: Visitor,
    position: int,
    change: Change | None = None,
    skip: Annotated[int, Query(ge=0)] = 0,
    limit: Annotated[int, Query(ge=0, le=10_000)] = 100,
) -> Response:
    return visit.json(reach.imported(visit, position, change, skip, limit))


@router.get("/mappings", responses=gives(ListedMapping, "mappings"))
def mappings(visit: Visitor) -> Response:
    return visit.json(visit.unlimited().mappings(), "mappings")


@router.post("/forget-mapping", responses=gives(RememberedMapping))
def forget_mapping(visit: Visitor, name: Text, reason: Text = "forget") -> Response:
    return visit.json(visit.writer().forget_mapping(name, reason=reason))

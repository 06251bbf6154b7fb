"""Checkpoints, and a third party's time on them."""

import os
from base64 import b64decode
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Literal

from fastapi import APIRouter, Response, UploadFile
from fastapi.responses import RedirectResponse
from starlette.exceptions import HTTPException

from domain.basics.messages import Message, Refusal
from komacho.arguments import day_of
from komacho.commands.stamping import Stamped
from komacho.web.proof.checking import Files
from komacho.web.proof.uploaded import uploaded
from komacho.web.visit import Clerk, Poster, Visit, Visitor, download

if TYPE_CHECKING:
    from adapters.evidence.checkpoint import Checkpoint

router = APIRouter()
_LISTED = 100


def _authority() -> str | None:
    """Only whoever starts the server says where it may connect to."""
    return os.environ.get("KOMACHO_TSA_URL") or None


def _name_of(checkpoint: "Checkpoint", ending: str) -> str:
    return f"checkpoint_{day_of(None)}_{checkpoint.position}.{ending}"


def request_file(visit: Visit) -> Response:
    with TemporaryDirectory(prefix="komacho-") as folder:
        path = Path(folder, "request.tsq")
        checkpoint = visit.ledger.checkpoint(request=path)
        return download(path.read_bytes(), _name_of(checkpoint, "tsq"))


def recorded_reply(
    visit: Visit, file: UploadFile, checkpoint: Sequence[UploadFile], roots: Sequence[UploadFile]
) -> Stamped:
    ledger = visit.writer()
    with uploaded(visit, [file, *checkpoint, *roots]) as held:
        named = next(iter(held.paths(checkpoint)), None)
        return ledger.record_stamp(held.required(file), checkpoint=named, tsa_roots=held.paths(roots))


def fetched_reply(visit: Visit) -> Stamped:
    ledger, url = visit.writer(), _authority()
    if url is None:
        raise Refusal(Message("proof.no_authority"))
    return ledger.fetch_stamp(url)


def _page(visit: Visit, faults: Sequence[Message] = ()) -> Response:
    exists = visit.ledger.exists()
    stamps = visit.ledger.time_stamps()[::-1] if exists else []
    if visit.wants_xlsx:
        headings = [Message(f"proof.{each}") for each in ("stamped_at", "covers", "authority", "recorded_at", "by")]
        rows = ((each.at, each.checkpoint_position, each.authority, each.recorded_at, each.actor) for each in stamps)
        return visit.workbook(Message("proof.stamps"), headings, rows)
    return visit.page(
        "proof/checkpoints",
        400 if faults else 200,
        faults=faults,
        position=visit.ledger.position() if exists else 0,
        latest=max(stamps, key=lambda each: each.checkpoint_position, default=None),
        stamps=stamps[:_LISTED],
        earlier=len(stamps[_LISTED:]),
        has_authority=_authority() is not None,
    )


def _told(visit: Visit, result: Stamped) -> Response:
    visit.tell(Message("stamp.recorded" if result.recorded else "stamp.already_recorded"), *result.notices)
    return RedirectResponse("/checkpoints", 303)


@router.get("/checkpoints")
def checkpoints(visit: Visitor) -> Response:
    return _page(visit)


@router.post("/checkpoints/sign")
def sign(visit: Poster) -> Response:
    checkpoint = visit.ledger.checkpoint()
    return download(checkpoint.text.encode(), _name_of(checkpoint, "txt"))


@router.post("/checkpoints/request")
def request(visit: Poster) -> Response:
    return request_file(visit)


@router.post("/checkpoints/reply")
def reply(visit: Clerk, file: UploadFile, checkpoint: Files = (), roots: Files = ()) -> Response:
    with visit.attempt() as faults:
        return _told(visit, recorded_reply(visit, file, checkpoint, roots))
    return _page(visit, faults)


@router.post("/checkpoints/fetch")
def fetch(visit: Clerk) -> Response:
    with visit.attempt() as faults:
        return _told(visit, fetched_reply(visit))
    return _page(visit, faults)


@router.get("/checkpoints/file")
def stamp_file(visit: Visitor, position: int, ending: Literal["txt", "tsr"] = "tsr") -> Response:
    for stamp in visit.ledger.time_stamps():
        if stamp.position == position:
            content = stamp.checkpoint.encode() if ending == "txt" else b64decode(stamp.reply)
            return download(content, f"stamp_{position}.{ending}")
    raise HTTPException(404)

"""The imported files themselves, for the pages and the JSON API."""

from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import APIRouter, Response

from domain.basics.messages import Message, Refusal
from komacho.queries.originals import SourceFile
from komacho.web.api_shapes import gives, gives_file
from komacho.web.visit import Visitor, download

pages, api = APIRouter(), APIRouter(prefix="/api")


def _reference(position: int | None, sha256: str | None) -> int | str:
    if sha256:
        return sha256
    if position is None:
        raise Refusal(Message("web.bad_field", name="position"))
    return position


@pages.get("/source")
@api.get("/source-file", response_class=Response, responses=gives_file("application/octet-stream"))
def source_file(visit: Visitor, position: int | None = None, sha256: str | None = None) -> Response:
    """The file with that hash, or behind the event at that position, byte for byte."""
    with TemporaryDirectory(prefix="komacho-") as folder:
        path = Path(folder, "original")
        found = visit.source(_reference(position, sha256), path)
        response = download(path.read_bytes(), found.name)
    # Whatever its name says, a browser is only to save it.
    response.headers["content-type"] = "application/octet-stream"
    return response


@api.get("/source", responses=gives(SourceFile))
def source(visit: Visitor, position: int | None = None, sha256: str | None = None) -> Response:
    return visit.json(visit.source(_reference(position, sha256)))

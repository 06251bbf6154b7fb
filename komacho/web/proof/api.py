"""Evidence, in the JSON API."""

from fastapi import APIRouter, Response

from komacho.web.api_shapes import Text, gives_file
from komacho.web.proof.pages import bundle
from komacho.web.visit import Visitor

router = APIRouter(prefix="/api")


@router.post("/export", response_class=Response, responses=gives_file("application/zip"))
def export(visit: Visitor, contract: Text, months: Text, reason: Text = "export") -> Response:
    """A signed evidence bundle, as a zip."""
    return bundle(visit, contract, months, reason)

"""Evidence, in the JSON API."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Body, Response, UploadFile

from adapters.evidence.checkpoint import Checkpoint
from adapters.evidence.verification import BundleCheck
from komacho.commands.evidence import Sources
from komacho.commands.integrity import Verified
from komacho.commands.stamping import Stamped
from komacho.queries.evidence import PastExport, TimeStamp
from komacho.web.api_shapes import Text, gives, gives_file
from komacho.web.proof.checking import Files, bundle_check, ledger_check
from komacho.web.proof.checkpoints import fetched_reply, recorded_reply, request_file
from komacho.web.proof.exporting import bundle, bundles
from komacho.web.visit import Field, Visitor

router = APIRouter(prefix="/api")
Enclosing = Annotated[Sources, Body()]


@router.post("/export", response_class=Response, responses=gives_file("application/zip"))
def export(
    visit: Visitor, contract: Text, months: Text, reason: Text = "export", sources: Enclosing = "none"
) -> Response:
    """A signed evidence bundle, as a zip. `sources`: `own` encloses the imported files that hold no other contract."""
    return bundle(visit, contract, months, reason, sources)


@router.post("/export-several", response_class=Response, responses=gives_file("application/zip"))
def export_several(
    visit: Visitor,
    months: Text,
    contracts: Annotated[Sequence[str], Body()] = (),
    reason: Text = "export",
    sources: Enclosing = "none",
) -> Response:
    """One signed zip with an index, of the named contracts or of all."""
    return bundles(visit, contracts, months, reason, sources)


@router.get("/exports", responses=gives(PastExport, "exports"))
def exports(visit: Visitor, contract: str | None = None) -> Response:
    names = visit.contracts(contract)
    return visit.json(visit.ledger.exports(*names) if names else [], "exports")


@router.post("/verify", responses=gives(Verified))
def verify(visit: Visitor, checkpoints: Files = (), roots: Files = ()) -> Response:
    """A ledger that fails is a 200 with `ok: false`. `roots` are trusted authorities' certificates."""
    return visit.json(ledger_check(visit, checkpoints, roots))


@router.post("/verify-bundle", responses=gives(BundleCheck))
def verify_bundle(
    visit: Visitor, file: UploadFile, key: Field = "", checkpoints: Files = (), roots: Files = ()
) -> Response:
    """A bundle that fails is a 200 with `ok: false`. `key` is the fingerprint that must have signed it."""
    return visit.json(bundle_check(visit, file, key, checkpoints, roots))


@router.post("/checkpoint", responses=gives(Checkpoint))
def checkpoint(visit: Visitor) -> Response:
    """Signs where the chain stands, and records nothing."""
    return visit.json(visit.ledger.checkpoint())


@router.post("/stamps/request", response_class=Response, responses=gives_file("application/octet-stream"))
def stamp_request(visit: Visitor) -> Response:
    """An RFC 3161 request for a time stamp on a new checkpoint."""
    return request_file(visit)


@router.post("/stamps/reply", responses=gives(Stamped))
def record_stamp(visit: Visitor, file: UploadFile, checkpoint: Files = (), roots: Files = ()) -> Response:
    """Records an authority's reply, once."""
    return visit.json(recorded_reply(visit, file, checkpoint, roots))


@router.post("/stamps/fetch", responses=gives(Stamped))
def fetch_stamp(visit: Visitor) -> Response:
    """Asks the authority that the server was started with, in $KOMACHO_TSA_URL."""
    return visit.json(fetched_reply(visit))


@router.get("/stamps", responses=gives(TimeStamp, "stamps"))
def time_stamps(visit: Visitor) -> Response:
    return visit.json(visit.ledger.time_stamps(), "stamps")

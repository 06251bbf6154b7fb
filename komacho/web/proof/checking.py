"""Checking the ledger, or a bundle that someone uploads."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from fastapi import APIRouter, File, Response, UploadFile

from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_width
from komacho.commands.evidence import verify_bundle
from komacho.commands.integrity import Verified
from komacho.web.proof.uploaded import uploaded
from komacho.web.visit import Field, Poster, Visit, given

if TYPE_CHECKING:
    from adapters.evidence.verification import BundleCheck

router = APIRouter()
Files = Annotated[Sequence[UploadFile], File()]


def _fingerprint(text: str) -> str | None:
    """Never a path, which would be one on the server."""
    if not given(text):
        return None
    digits = re.sub(r"^sha256:|[\s:]", "", fold_width(text).strip().lower())
    if not re.fullmatch("[0-9a-f]{64}", digits):
        raise Refusal(Message("proof.bad_fingerprint"))
    return digits


def ledger_check(visit: Visit, checkpoints: Sequence[UploadFile], roots: Sequence[UploadFile]) -> Verified:
    ledger = visit.unlimited()
    with uploaded(visit, [*checkpoints, *roots]) as held:
        found = ledger.verify(*held.paths(checkpoints), tsa_roots=held.paths(roots))
    return replace(found, faults=held.reworded(found.faults), notices=held.reworded(found.notices))


def bundle_check(
    visit: Visit, file: UploadFile, key: str, checkpoints: Sequence[UploadFile], roots: Sequence[UploadFile]
) -> "BundleCheck":
    with uploaded(visit, [file, *checkpoints, *roots]) as held:
        found = verify_bundle(
            held.required(file), *held.paths(checkpoints), key=_fingerprint(key), tsa_roots=held.paths(roots)
        )
    parts = tuple(replace(each, notices=held.reworded(each.notices)) for each in found.parts)
    return replace(found, faults=held.reworded(found.faults), notices=held.reworded(found.notices), parts=parts)


@router.post("/evidence/verify")
def verify(visit: Poster, checkpoints: Files = (), roots: Files = ()) -> Response:
    return visit.page("proof/ledger_check", result=ledger_check(visit, checkpoints, roots))


@router.post("/evidence/verify-bundle")
def verify_upload(
    visit: Poster, file: UploadFile, key: Field = "", checkpoints: Files = (), roots: Files = ()
) -> Response:
    result, own_key = None, None
    with visit.attempt() as faults:
        result = bundle_check(visit, file, key, checkpoints, roots)
    with visit.attempt():
        own_key = visit.ledger.public_key().key_fingerprint
    values = {"result": result, "faults": faults, "name": file.filename, "key": key, "own_key": own_key}
    return visit.page("proof/bundle_check", 400 if faults else 200, **values)

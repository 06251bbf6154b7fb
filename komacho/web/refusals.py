"""The answer to a request that was not carried out."""

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from domain.basics.messages import Message, Refusal
from komacho.web.submissions import Repeated
from komacho.web.visit import Denied, Visit

# Starlette's limit for one form.
_MOST_FILES = 1000


def refused(request: Request, error: Exception) -> Response:
    visit: Visit = request.state.visit
    if isinstance(error, Repeated):
        if "location" in (answer := error.first.answer()).headers:
            visit.tell(*error.first.told, Message("web.sent_before"))
        return answer
    if isinstance(error, Denied):
        return visit.refuse(error.status, *error.messages)
    if isinstance(error, Refusal):
        is_conflict = error.messages[0].key == "ledger.changed_since"
        return visit.refuse(409 if is_conflict else 400, *error.messages)
    if isinstance(error, RequestValidationError):
        return visit.refuse(422, *(Message("web.bad_field", name=each["loc"][-1]) for each in error.errors()))
    assert isinstance(error, HTTPException)
    if error.detail.startswith("Too many files"):
        return visit.refuse(413, Message("web.too_many_files", most=_MOST_FILES))
    key = {404: "web.no_page", 413: "web.too_large"}.get(error.status_code, "web.bad_request")
    response = visit.refuse(error.status_code, Message(key, mb=visit.site.max_upload_mb))
    response.headers.update(error.headers or {})
    # The router names only the first route's method, and a path can have two.
    if error.status_code == 405 and (methods := request.app.openapi()["paths"].get(request.scope["path"])):
        response.headers["Allow"] = ", ".join(sorted(methods)).upper()
    return response

"""The answer to a request that was not carried out."""

from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.exceptions import HTTPException

from adapters.json_form import to_json
from domain.basics.messages import Message, Refusal
from komacho.commands.approvals.asking import Waiting
from komacho.web.submissions import Repeated
from komacho.web.templating import link
from komacho.web.visit import Denied, Visit, is_about_the_clock

# Starlette's limit for one form.
_MOST_FILES = 1000


def _waiting(visit: Visit, waiting: Waiting) -> Response:
    if visit.wants_json:
        return JSONResponse(
            to_json({"ok": False, "faults": waiting.messages, "request": waiting.request}, visit.lang), 202
        )
    visit.tell(*waiting.messages)
    return RedirectResponse(link("/approval", request=waiting.request), 303)


def refused(request: Request, error: Exception) -> Response:
    visit: Visit = request.state.visit
    if isinstance(error, Repeated):
        if "location" in (answer := error.first.answer()).headers:
            visit.tell(*error.first.told, Message("web.sent_before"))
        return answer
    if isinstance(error, Waiting):
        return _waiting(visit, error)
    if isinstance(error, Refusal) and is_about_the_clock(error) and not visit.wants_json:
        back = urlsplit(request.headers.get("referer", "/"))._replace(scheme="", netloc="").geturl()
        return visit.page("clock", 400, back=back, **error.messages[0].values)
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

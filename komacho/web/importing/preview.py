"""What was typed into a form goes the way of a file."""

from collections.abc import Mapping

from fastapi import Response

from komacho.web.visit import Visit


def preview_typed(visit: Visit, files: Mapping[str, bytes], reason: str) -> Response:
    """Raises the refusal, for the form to show beside what was typed."""
    ledger, uploads = visit.writer(), visit.site.uploads
    token = uploads.keep_typed(visit.name, files)
    result = ledger.import_files(*uploads.paths(visit.name, token), dry_run=True, again=True)
    return visit.page("importing/import", result=result, token=token, reason=reason, choices={"again": "yes"})

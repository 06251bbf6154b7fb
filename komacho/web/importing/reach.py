"""The imports, as far as the visitor may see them."""

from domain.basics.messages import Message, Refusal
from komacho.queries.imports.past import ImportInFull, Imports
from komacho.queries.imports.values import Change
from komacho.web.visit import Denied, Visit


def _own(visit: Visit) -> list[str] | None:
    return visit.contracts() if visit.is_limited else None


def imports(visit: Visit, before: int | None, limit: int) -> Imports:
    return visit.ledger.imports(contracts=_own(visit), before=before, limit=limit)


def imported(visit: Visit, position: int, change: Change | None, skip: int, limit: int) -> ImportInFull:
    try:
        return visit.ledger.imported(position, contracts=_own(visit), change=change, skip=skip, limit=limit)
    except Refusal:
        if visit.is_limited:
            raise Denied(Message("web.not_yours")) from None
        raise

"""The requests that a clerk should hear of on other pages than their own."""

from datetime import UTC, datetime, timedelta

from adapters.accounts import same_person
from komacho.web.visit import Visit
from projections.audit.approvals import Request

_NEWS = timedelta(days=7)


def about_month(visit: Visit, contract: str, month: str) -> list[Request]:
    """Those that wait, and the latest if it was rejected."""
    found = [each for each in visit.ledger.approvals(contract).requests if month in each.months]
    latest = max(found, key=lambda each: each.position, default=None)
    return [each for each in found if each.state == "waiting" or (each is latest and each.state == "rejected")]


def own_rejected(visit: Visit) -> list[Request]:
    """Of the last days, until the visitor asks for the like again."""
    if not (visit.may_write and visit.needs_approval):
        return []
    own = [each for each in visit.ledger.approvals().requests if same_person(each.asked_by, visit.name)]
    own.sort(key=lambda each: each.position)
    latest = {(each.action, *each.months, *(part.contract for part in each.proposals)): each for each in own}
    since = datetime.now(UTC) - _NEWS
    return [each for each in latest.values() if each.state == "rejected" and (each.decided_at or since) > since]

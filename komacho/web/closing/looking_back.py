"""What the pages ask of the ledger at a chosen moment."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import datetime

from domain.basics.messages import Refusal
from domain.basics.time import jst
from domain.settlement.statement import Statement
from komacho.queries.moments import Moment, Moments
from komacho.web.visit import Visit, given
from projections.invoices.status import ContractStatus


def moments_for(
    visit: Visit, as_of: str | int, contract: str = "", month: str | None = None, limit: int = 40
) -> Moments:
    """For the macros of closing/as_of.html. Those of one contract, or of all that the visitor may see."""
    names = visit.contracts(contract) if contract or visit.is_limited else []
    if visit.is_limited and not names:
        visit.unlimited()
    return visit.ledger.moments(*names, months=month, as_of=given(str(as_of)), limit=limit)


def statuses_at(visit: Visit, contracts: Sequence[str], moment: Moment) -> list[ContractStatus]:
    found = visit.ledger.status(*contracts, as_of=moment.position).contracts
    return [each.on(moment.at.date()) for each in found]


def statement_at(visit: Visit, contract: str, month: str, position: int | None) -> Statement | None:
    """None where the contract was not recorded yet, or did not settle the month."""
    with suppress(Refusal):
        return visit.ledger.statement(contract, month, as_of=position).statements[0]
    return None


def times_of(visit: Visit, positions: Iterable[int]) -> dict[int, datetime]:
    """When each was recorded. A page shows that, and not the position."""
    found = (visit.ledger.log(until=position, limit=1).events for position in set(positions))
    return {entry.position: jst(entry.recorded_at) for entries in found for entry in entries}

"""High 4 of 5: a preview of the baselines, and then their recording."""

from datetime import timedelta
from typing import Annotated, NamedTuple

from fastapi import APIRouter, Depends, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message
from domain.basics.time import SLOT_SECONDS
from domain.events.series import Baseline
from komacho.commands.baselines import Baselined
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor, given

router = APIRouter()


class Asked(NamedTuple):
    contract: str
    month: str
    unit: str
    same_day_adjustment: str


def _asked(contract: Field = "", month: Field = "", unit: Field = "", same_day_adjustment: Field = "") -> Asked:
    return Asked(contract, month, unit, same_day_adjustment)


def _work_out(visit: Visit, asked: Asked, dry_run: bool) -> Baselined:
    unit, adjusts = given(asked.unit), bool(asked.same_day_adjustment)
    return visit.ledger.baseline(asked.contract, asked.month, unit=unit, same_day_adjustment=adjusts, dry_run=dry_run)


def _page(visit: Visit, asked: Asked, result: Baselined | None = None, faults: tuple[Message, ...] = ()) -> Response:
    ledger = visit.writer()
    units = {name: ledger.tables(contracts=[name]).of(Baseline.TYPE).subjects for name in ledger.contracts()}
    return visit.page(
        "entry/baseline",
        400 if faults else 200,
        asked=asked,
        units={name: own for name, own in units.items() if own},
        result=result,
        last_change=ledger.last_change(asked.contract) if result else None,
        faults=faults,
        slot=timedelta(seconds=SLOT_SECONDS),
    )


@router.get("/entry/baseline")
def baseline_form(visit: Visitor, contract: str = "", month: str = "", unit: str = "") -> Response:
    return _page(visit, Asked(contract, month, unit, ""))


@router.post("/entry/baseline")
def baseline(visit: Clerk, asked: Annotated[Asked, Depends(_asked)], previewed: Field = "") -> Response:
    """It records only the figures that were shown: `previewed` is the contract's last change at their preview."""
    with visit.attempt() as faults:
        result = _work_out(visit, asked, dry_run=True)
        if previewed != str(visit.ledger.last_change(asked.contract)):
            return _page(visit, asked, result)
        _work_out(visit, asked, dry_run=False)
        visit.tell(Message("entry.baselines_recorded", count=len(result.baselines)))
        return RedirectResponse(link("/month", contract=asked.contract, month=asked.month), 303)
    return _page(visit, asked, faults=tuple(faults))

"""One statement line: matching it to documents, and changing that."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Query, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_width
from komacho.commands.bank import Banked
from komacho.ledger import Ledger
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor

router = APIRouter()
Outcome = Literal["matched", "dismissed", "open"]
_MOST_CHOICES = 30


@dataclass(frozen=True)
class Decision:
    line: str
    outcome: Outcome
    numbers: list[str]
    remember: bool

    def make(self, ledger: Ledger, dry_run: bool) -> Banked:
        if self.outcome == "open":
            return ledger.reopen_line(self.line, dry_run=dry_run)
        if self.outcome == "dismissed":
            return ledger.match(self.line, dry_run=dry_run)
        if not self.numbers:
            raise Refusal(Message("money.no_document_ticked"))
        return ledger.match(self.line, *self.numbers, remember=self.remember, dry_run=dry_run)


def _page(visit: Visit, decision: Decision, faults: Sequence[Message] = ()) -> Response:
    ledger = visit.unlimited()
    found = ledger.bank_line(decision.line)
    line, payable = found.line, found.payable[:_MOST_CHOICES]
    ticked = decision.numbers or [each.number for each in line.matched]
    listed = {each.number for each in payable}
    return visit.page(
        "cash/match",
        400 if faults else 200,
        line=line,
        why=found.why,
        payable=payable,
        ticked=ticked,
        others=" ".join(each for each in ticked if each not in listed),
        remember=decision.remember,
        balances={each.number: ledger.life(each.number, on=line.on).balance for each in line.matched},
        faults=faults,
    )


@router.get("/match")
def match_page(
    visit: Visitor,
    line: str,
    outcome: Outcome | None = None,
    numbers: Annotated[list[str] | None, Query()] = None,
    others: str = "",
    once: str = "",
) -> Response:
    """With an `outcome`, its preview."""
    found = visit.unlimited().bank_line(line)
    # The last one gets what is left, so the oldest debts come first.
    due_on = {each.number: each.due_on for each in found.payable}
    ticked = sorted((each for each in numbers or () if each in due_on), key=lambda each: (due_on[each], each))
    typed = [each for each in numbers or () if each not in due_on] + re.findall(r"[^\s,、]+", fold_width(others))
    decision = Decision(found.line.line, outcome or "matched", ticked + typed, not once)
    if outcome is None:
        return _page(visit, decision)
    with visit.attempt() as faults:
        tried = decision.make(visit.writer(), dry_run=True)
        return visit.page("cash/match_preview", line=found.line, decision=decision, tried=tried)
    return _page(visit, decision, faults)


@router.post("/match")
def match(
    visit: Clerk,
    line: Field,
    outcome: Annotated[Outcome, Form()] = "matched",
    numbers: Annotated[list[str] | None, Form()] = None,
    once: Field = "",
) -> Response:
    decision = Decision(line, outcome, numbers or [], not once)
    with visit.attempt() as faults:
        done = decision.make(visit.ledger, dry_run=False)
        visit.tell(Message(f"money.now_{outcome}", line=line))
        # A rest on a document is written off from the line's own page.
        has_rest = any(each.key in ("bank.left_open", "bank.interest_left") for each in done.notices)
        return RedirectResponse(link("/match", line=line) if has_rest else "/bank", 303)
    return _page(visit, decision, faults)

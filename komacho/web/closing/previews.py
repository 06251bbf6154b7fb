"""Whatever issues or cancels documents is shown first, and only what was shown is recorded."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from typing import Annotated, Literal, NamedTuple

from fastapi import Depends, Form, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, Refusal
from domain.events.cash import Carry
from domain.events.documents import DocumentIssued
from komacho.arguments import day_of
from komacho.web.templating import link
from komacho.web.visit import Field, Visit, given
from projections.audit.attribution import Diff

# A rehearsal needs a reason before the clerk has typed one.
_NO_REASON_YET = "preview"


class Run(NamedTuple):
    on: str
    reason: str
    dry_run: bool = True
    unchanged_since: int | None = None


@dataclass(frozen=True)
class Outcome:
    documents: Sequence[DocumentIssued]
    notices: Sequence[Message]
    position: int
    carried: Sequence[Carry] = ()
    attribution: Sequence[Diff] = ()

    @property
    def due_dates(self) -> str:
        return ", ".join(sorted({str(each.due_on) for each in self.documents}))

    @property
    def warnings(self) -> list[str]:
        return sorted({each.key for each in self.notices})

    @property
    def fingerprint(self) -> str:
        """Of the documents as the preview shows them, but for the date and the reason themselves."""
        documents = [
            (each.contract, each.month, each.category, each.payer_name, each.payee_name, each.total, each.due_on)
            for each in self.documents
        ]
        carried = [(each.number, each.carried_to, each.yen) for each in self.carried]
        return sha256(ascii([documents, carried]).encode()).hexdigest()


@dataclass(frozen=True)
class Act:
    name: Literal["issue", "recalc", "recalc_all", "reissue", "cancel"]
    # The form's fields that say what it is done to.
    about: Mapping[str, str]
    run: Callable[[Run], Outcome]
    # Where the clerk came from, and goes on to when no document comes of it.
    origin: str


@dataclass(frozen=True)
class Sent:
    """The form. `previewed`, `due_dates` and `warned` are of the preview that it stood under."""

    on: Field
    reason: Field = ""
    position: Annotated[int | None, Form()] = None
    previewed: Field = ""
    due_dates: Field = ""
    warned: Field = ""
    again: Field = ""


Confirmation = Annotated[Sent, Depends()]


def _rehearsed(visit: Visit, act: Act, sent: Sent) -> tuple[Outcome | None, list[Message]]:
    outcome = None
    with visit.attempt() as faults:
        outcome = act.run(Run(sent.on, given(sent.reason) or _NO_REASON_YET))
    return outcome, faults


def _page(
    visit: Visit, act: Act, sent: Sent, outcome: Outcome | None, faults: list[Message], changed: Message | None = None
) -> Response:
    status = 400 if faults else 200
    if any(each.key == "ledger.changed_since" for each in faults):
        status = 409
    return visit.page("closing/preview", status, act=act, sent=sent, outcome=outcome, faults=faults, changed=changed)


def preview(visit: Visit, act: Act, on: str) -> Response:
    sent = Sent(str(day_of(given(on))))
    return _page(visit, act, sent, *_rehearsed(visit, act, sent))


def _change(sent: Sent, outcome: Outcome) -> Message | None:
    if sent.previewed == outcome.fingerprint and set(outcome.warnings) <= set(sent.warned.split()):
        return None
    if sent.due_dates and outcome.documents and sent.due_dates != outcome.due_dates:
        return Message("closing.due_date_moves", on=sent.on, old=sent.due_dates, new=outcome.due_dates)
    return Message("closing.preview_changed")


def _onward(visit: Visit, act: Act, done: Outcome) -> Response:
    carried = [Message("screen.carried", yen=e.yen, number=e.number, to=e.carried_to) for e in done.carried]
    if act.name == "cancel":
        visit.tell(Message("closing.cancelled", number=done.documents[0].number), *done.notices)
        return RedirectResponse(act.origin, 303)
    visit.tell(Message("screen.issued", count=len(done.documents)), *carried)
    if not done.documents:
        return RedirectResponse(act.origin, 303)
    return RedirectResponse(link("/issued", number=done.documents[0].number, count=len(done.documents)), 303)


def confirm(visit: Visit, act: Act, sent: Sent) -> Response:
    if sent.again or sent.previewed:
        outcome, faults = _rehearsed(visit, act, sent)
        changed = _change(sent, outcome) if outcome and sent.previewed else None
        if sent.again or faults or changed:
            return _page(visit, act, sent, outcome, faults, changed)
    with visit.attempt() as faults:
        if act.name != "issue" and not given(sent.reason):
            raise Refusal(Message("closing.needs_reason"))
        return _onward(visit, act, act.run(Run(sent.on, sent.reason, False, sent.position)))
    return _page(visit, act, sent, _rehearsed(visit, act, sent)[0], faults)

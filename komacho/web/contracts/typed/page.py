"""Shows a form of terms, and takes what was typed to the import's preview."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated

from fastapi import Depends, Form, Request, Response

from domain.basics.messages import Message
from domain.events.base import Model
from komacho.web.contracts.typed.faults import place, placed
from komacho.web.contracts.typed.files import Files
from komacho.web.contracts.typed.filling import Filling, Layout, Stated
from komacho.web.importing.preview import preview_typed
from komacho.web.templating import link
from komacho.web.visit import Visit


class Reasoned(Model):
    """The heading of a form that changes what was recorded."""

    reason: str


async def _typed(request: Request) -> dict[str, str]:
    """Of two fields with one name the later counts, which is how a button overrides a row's state."""
    form = await request.form()
    return {name: text for name, text in form.multi_items() if isinstance(text, str) and name != "csrf"}


Typed = Annotated[dict[str, str], Depends(_typed)]
# Where the ledger stood when the form was opened.
Position = Annotated[int | None, Form()]


@dataclass(frozen=True)
class TermsPage:
    title: Message
    lead: Message
    layout: Layout
    opened: Stated
    # What its route needs to open it again.
    hidden: Mapping[str, object]
    # Where the clerk came from.
    back: str
    # The days of the amendments that a change can be carried into.
    later: Sequence[date] = field(default_factory=tuple)
    # Whether the contract is new, and so moves no month that the page of its import could tell of.
    is_new: bool = False

    def shown(self, visit: Visit) -> Response:
        return self._page(visit, Filling(self.layout, self.opened, {}), {"carry": "yes"})

    def submitted(self, visit: Visit, typed: Mapping[str, str], files_of: Callable[[Filling], Files]) -> Response:
        """Any button but the main one only adds, opens or removes a row."""
        filling = Filling(self.layout, self.opened, typed)
        if "preview" not in typed:
            return self._page(visit, filling, typed)
        if placed(filling.top):
            return self._page(visit, filling, typed, [])
        with visit.attempt() as faults:
            reason = filling.heading.get("reason") or self.title.text(visit.lang)
            again = {name: [text] for name, text in typed.items() if name != "preview"}
            onward = link("/contract", contract=filling.stated["id"]) if self.is_new else ""
            return preview_typed(
                visit, files_of(filling), reason, revise=(visit.request.url.path, again), onward=onward
            )
        return self._page(visit, filling, typed, place(faults, filling.top))

    def _page(
        self, visit: Visit, filling: Filling, typed: Mapping[str, str], faults: list[Message] | None = None
    ) -> Response:
        """Without `faults`, nothing is judged yet."""
        if faults is None:
            for each in filling.top.all_inputs:
                each.faults.clear()
        return visit.page(
            "contracts/typed",
            200 if faults is None else 400,
            page=self,
            top=filling.top,
            faults=faults or [],
            placed=placed(filling.top),
            carry="carry" in typed,
        )

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from domain.basics.messages import Message, Refusal
from komacho.cli.frame import AsOf, Commands, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.forms import FullForm, ListedForm

commands = Commands("facts")


def _listed(screen: Screen, forms: list[ListedForm]) -> None:
    screen.table("contract_form form_base form_title", ((each.form_id, each.based_on, each.title) for each in forms))


def _differences(screen: Screen, form: FullForm) -> None:
    screen.say(Message("form.differences", form=form.form_id, other=form.against, count=len(form.differences)))
    screen.table("key this_form other_form", ((e.key, e.value or "-", e.other or "-") for e in form.differences))


def _text(screen: Screen, form: FullForm) -> None:
    # As UTF-8 whatever the console's encoding, since it is meant to be saved and imported.
    sys.stdout.buffer.write(form.text.encode())


@commands("form")
def show_form(
    run: Run,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None,
    against: Annotated[str | None, typer.Option(metavar="OTHER")] = None,
    as_of: AsOf = None,
) -> None:
    if name is not None:
        run.show(run.ledger.form(name, against=against, as_of=as_of), _text if against is None else _differences)
    elif against is None:
        run.show(run.ledger.forms(as_of=as_of), _listed, "forms")
    else:
        raise Refusal(Message("form.against_what", other=against))

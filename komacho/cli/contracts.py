from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from domain.basics.messages import Message
from komacho.cli.frame import AsOf, Commands, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.contracts import ContractSheet, ListedContract

commands = Commands("facts")


def _listed(screen: Screen, contracts: list[ListedContract]) -> None:
    rows = ((e.contract, e.form, list(e.parties.values()), e.first_day, e.last_day) for e in contracts)
    screen.table("contract contract_form contract_parties first_day_of_term last_day_of_term", rows)


def _sheet(screen: Screen, sheet: ContractSheet) -> None:
    screen.heading(sheet.contract, sheet.on)
    screen.table("first_day_of_term last_day_of_term", [(sheet.first_day, sheet.last_day)])
    screen.table("term_item value", ((row.title, row.value) for row in sheet.rows))
    screen.table("meaning answer", ((each.question, each.meaning) for each in sheet.readings))
    for event in sheet.history:
        screen.heading(
            f"#{event.position}", event.what, event.effective_from, event.recorded_at, event.actor, event.reason
        )
        for each in event.changes:
            screen.say(Message("clause.changed", item=each.title, old=each.old, new=each.new))


@commands("contract")
def show_contract(
    run: Run,
    contract: Annotated[str | None, typer.Argument(metavar="[CONTRACT]")] = None,
    on: Annotated[str | None, typer.Option(metavar="DATE")] = None,
    as_of: AsOf = None,
) -> None:
    if contract is None:
        run.show(run.ledger.contract_list(as_of=as_of), _listed, "contracts")
    else:
        run.show(run.ledger.contract(contract, on=on, as_of=as_of), _sheet)

"""Files for the bank and for the accounts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from adapters.files.fields import word
from adapters.output import write_file
from domain.basics.names import suggestion
from domain.events.columns import ROLE_NAMES
from domain.messages import Message, Refusal, refuse_if
from domain.settlement.party import BankAccount, Party
from komacho.arguments import Day, FilePath, day_of, in_order, stated
from komacho.commands.cash import Cash
from projections.cash.accounts import Standing
from projections.cash.journal import ACCOUNT_NAMES, Booking, bookings


@dataclass(frozen=True)
class Transfer:
    number: str
    payee_name: str
    due_on: date | None
    yen: int


@dataclass(frozen=True)
class TransferFile:
    file: Path
    on: date
    total: int
    transfers: tuple[Transfer, ...]


@dataclass(frozen=True)
class Journal:
    total: int
    bookings: tuple[Booking, ...]


def _party(standing: Standing, side: str) -> Party:
    """As the terms stand today: money goes to the account that the payee has now."""
    document = standing.documents[-1]
    return standing.account.contract.terms.parties.get(getattr(document, side)) or Party(
        name=getattr(document, f"{side}_name")
    )


def _roles(standings: Sequence[Standing], party: str) -> Iterator[tuple[Standing, str]]:
    """`party` is a role, or a name, which may have a different role in each contract."""
    known = set(ROLE_NAMES)
    for standing in standings:
        for role, each in standing.account.contract.terms.parties.items():
            known.add(each.name)
            if word(party) in (word(role), ROLE_NAMES[role], word(each.name)):
                yield standing, role
    if standings and word(party) not in {*map(word, known), *ROLE_NAMES.values()}:
        raise Refusal(Message("cash.unknown_party", party=party, hint=suggestion(party, known)))


class Books(Cash):
    def transfer_file(
        self, payer: str, out: FilePath, *contracts: str, on: Day, due_by: Day | None = None
    ) -> TransferFile:
        """A 全銀 file that pays, `on`, what `payer` owes by `due_by` (default: that day). It records no payment."""
        from adapters.documents.zengin import zengin_of

        day, due, own = day_of(on), list[tuple[Standing, int]](), dict[BankAccount | None, str]()
        for standing, role in _roles(list(self._standings(contracts, day)), payer):
            by = day_of(due_by or on)
            yen = standing.principal_due_by(by) + (
                standing.unpaid_interest if (standing.next_due_on or by) <= by else 0
            )
            if role == standing.documents[-1].payer and yen > 0:
                due.append((standing, yen))
                own[_party(standing, "payer").bank] = standing.account.contract.id
                if standing.account.contract.calendar.bank_day_on_or_after(day) != day:
                    raise Refusal(Message("cash.not_a_bank_day", on=day))
        if not due:
            raise Refusal(Message("cash.nothing_due", payer=payer, by=day_of(due_by or on)))
        refuse_if(
            dict.fromkeys(
                Message(
                    "cash.no_bank",
                    name=_party(each, side).name,
                    contract=each.account.contract.id,
                    role=getattr(each.documents[-1], side),
                )
                for each, _ in due
                for side in ("payer", "payee")
                if _party(each, side).bank is None
            )
        )
        account = next(iter(own))
        if len(own) > 1:
            raise Refusal(Message("cash.several_accounts", contracts=list(own.values())))
        if account is None or account.client_code is None:
            raise Refusal(Message("cash.no_client_code", contract=own[account]))
        paid_to = [(bank, yen, each.documents[-1].number) for each, yen in due if (bank := _party(each, "payee").bank)]
        write_file(Path(out), zengin_of(account, day, paid_to))
        transfers = [
            Transfer(each.documents[-1].number, _party(each, "payee").name, each.next_due_on, yen) for each, yen in due
        ]
        return TransferFile(Path(out), day, sum(yen for _, yen in due), tuple(transfers))

    def journal(
        self,
        party: str,
        *contracts: str,
        start: Day | None = None,
        end: Day | None = None,
        accounts: Mapping[str, str] | None = None,
    ) -> Journal:
        """Double-entry bookings in the books of `party`, a role or a name, through `end` (default: today)."""
        chosen = {name: stated(str(text), name) for name, text in (accounts or {}).items()}
        refuse_if(
            Message("terms.unknown_key", key=n, hint=suggestion(n, ACCOUNT_NAMES))
            for n in chosen
            if n not in ACCOUNT_NAMES
        )
        first, last = day_of(start) if start else None, day_of(end)
        in_order(first, last)
        roles = _roles(list(self._standings(contracts, last)), party)
        found = [each for standing, role in roles for each in bookings(standing, role, ACCOUNT_NAMES | chosen, first)]
        found.sort(key=lambda each: (each.on, each.number))
        return Journal(sum(each.yen for each in found), tuple(found))

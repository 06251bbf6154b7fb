"""What happens to a document after its issue, and what is owed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import get_args

from adapters.files.fields import cleaned, word
from adapters.store.reader import Reader
from adapters.store.writer import Writer
from domain.basics.names import fold_id
from domain.contract_terms import ContractTerms
from domain.events.base import Record
from domain.events.cash import Carry, DocumentStep, Payment, SetOff, StepName
from domain.events.documents import DocumentIssued
from domain.messages import Message, Refusal, refuse_if
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from komacho.arguments import Base, Day, day_of, document_of, one_of, stated
from komacho.commands.cash_rules import cash_faults, may_set_off
from projections.cash.accounts import Account, Standing, accounts_of
from projections.cash.balances import Balance, DocumentBalance, Happening, balance, document_balance, life
from projections.cash.deadlines import Deadline, deadlines
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of

_MOST_WEEKS = 104


@dataclass(frozen=True)
class DocumentLife:
    """A document together with those that it replaced or that replaced it."""

    on: date
    balance: DocumentBalance
    documents: tuple[DocumentIssued, ...]
    happenings: tuple[Happening, ...]


def _each_contract(reader: Reader, named: Sequence[str]) -> Iterator[tuple[FactsAsOf, Contract]]:
    """Those named, or all. Each has facts of its own, so that memory does not grow with the fleet."""
    for name in dict.fromkeys(map(fold_id, named)) or reader.facts().subjects(ContractTerms):
        facts = reader.facts()
        yield facts, contract_of(facts, name)


def _account(reader: Reader, number: str) -> Account:
    document, facts = document_of(reader, number), reader.facts()
    return next(
        each for each in accounts_of(facts, contract_of(facts, document.contract)) if document in each.documents
    )


def _life(account: Account, day: date) -> DocumentLife:
    standing = account.as_of(max(day, account.documents[0].on))
    return DocumentLife(standing.day, document_balance(standing), tuple(account.documents), tuple(life(standing)))


def _record(writer: Writer, record: Record, number: str, day: date) -> DocumentLife:
    writer.append([record])
    refuse_if(cash_faults(writer.facts(), record, writer.document))
    return _life(_account(writer, number), day)


def _amount(yen: int, signed: bool = False) -> int:
    if not isinstance(yen, int) or not 0 < (abs(yen) if signed else yen) < 10**15:
        raise Refusal(Message("cash.bad_amount", yen=yen))
    return yen


class Cash(Base):
    def record_step(self, number: str, step: StepName, *, on: Day, note: str | None = None) -> DocumentLife:
        """A notice, objection, agreement or claim. Recording one again corrects its date."""
        one_of("step", step, get_args(StepName))
        with self._writer(step) as writer:
            number, day = document_of(writer, number).number, day_of(on)
            record = DocumentStep(number=number, step=step, on=day, note=cleaned(note or "") or None)
            if any(each.event == record for each in writer.facts().records(DocumentStep, number)):
                return _life(_account(writer, number), day)
            return _record(writer, record, number, day)

    def pay(
        self,
        number: str,
        *,
        on: Day,
        yen: int | None = None,
        payment_id: str | None = None,
        refund: bool = False,
        principal_first: bool = False,
    ) -> DocumentLife:
        """Without `yen`, all that is owed on that day, with interest. An overpayment stays as a credit.

        The same `payment_id` with the same figures records nothing, so a call can be repeated safely.
        """
        with self._writer("refund" if refund else "payment") as writer:
            number, day = document_of(writer, number).number, day_of(on)
            name = fold_id(stated(payment_id, "id")) if payment_id else f"PAY-{writer.head.position + 1}"
            facts, account = writer.facts(), _account(writer, number)
            for _, subject in writer.subjects_of(Payment, [name]):
                for old in (each.event for each in facts.records(Payment, subject) if each.event.payment_id == name):
                    if (old.number, old.paid_on, old.refund) != (number, day, refund) or yen not in (None, old.yen):
                        raise Refusal(Message("cash.payment_id_taken", id=name, number=subject))
                    return _life(account, day)
            owed = _life(account, day).balance.owed * (-1 if refund else 1)
            if yen is None and any(each.on > day for each in account.cash):
                raise Refusal(Message("cash.later_cash", number=number, on=day))
            if yen is None and owed <= 0:
                raise Refusal(
                    Message("cash.no_credit" if refund else "cash.nothing_owed", number=number, on=day, yen=0)
                )
            amount = _amount(owed if yen is None else yen)
            record = Payment(
                payment_id=name, number=number, paid_on=day, yen=amount, refund=refund, principal_first=principal_first
            )
            return _record(writer, record, number, day)

    def set_off(self, number: str, against: str, *, on: Day, yen: int | None = None) -> DocumentLife:
        """The operator's claim `number` against its debt. Without `yen`, as much as is allowed."""
        with self._writer("set-off") as writer:
            day, claim, debt = day_of(on), document_of(writer, number), document_of(writer, against)
            if yen is None:
                standing = _account(writer, number).as_of(max(day, claim.on))
                allowed = may_set_off(standing.account.contract, standing.documents[-1]) + standing.sum_of("set_off")
                yen = max(1, min(allowed, standing.owed, _life(_account(writer, against), day).balance.owed))
            record = SetOff(
                set_off_id=f"SET-{writer.head.position + 1}",
                number=claim.number,
                against=debt.number,
                on=day,
                yen=_amount(yen),
            )
            return _record(writer, record, claim.number, day)

    def carry(self, number: str, to: str, *, on: Day, yen: int | None = None) -> DocumentLife:
        """Moves an open amount, or a credit (negative), into the payment of another document."""
        with self._writer("carry") as writer:
            day, source, target = day_of(on), document_of(writer, number), document_of(writer, to)
            open_yen = _account(writer, number).as_of(max(day, source.on)).principal
            amount = open_yen if yen is None else _amount(yen, signed=True)
            if not amount:
                raise Refusal(Message("cash.carry_above_open", number=source.number, yen=open_yen))
            record = Carry(
                carry_id=f"CARRY-{writer.head.position + 1}",
                number=source.number,
                carried_to=target.number,
                on=day,
                yen=amount,
            )
            return _record(writer, record, source.number, day)

    def life(self, number: str, *, on: Day | None = None) -> DocumentLife:
        """A document's steps, payments and interest up to a day (default: today, or its last movement if later)."""
        account = _account(self._application.reader(), number)
        days = [
            account.documents[-1].on,
            *(each.on for each in account.cash),
            *(each.on for each in account.steps.values()),
        ]
        return _life(account, day_of(on) if on else max(day_of(None), *days))

    def _standings(self, contracts: Sequence[str], day: date) -> Iterator[Standing]:
        for facts, contract in _each_contract(self._application.reader(), contracts):
            accounts = accounts_of(facts, contract)
            yield from (account.as_of(day) for account in accounts if account.documents[0].on <= day)

    def balance(self, *contracts: str, on: Day | None = None, counterparty: str | None = None) -> Balance:
        """What is owed, overdue and run up in interest at the end of a day (default: today)."""
        day, wanted = day_of(on), word(counterparty or "")
        standings = list(self._standings(contracts, day))
        named = [
            each
            for each in standings
            if any(wanted in word(n) for n in (each.documents[-1].payer_name, each.documents[-1].payee_name))
        ]
        return balance(day, named)

    def deadlines(self, *contracts: str, start: Day | None = None, weeks: int = 4) -> list[Deadline]:
        """Prices, notices, claims and payments from a day (default: today) on, and payments already overdue."""
        reader, first, found = self._application.reader(), day_of(start), list[Deadline]()
        if not 1 <= weeks <= _MOST_WEEKS:
            raise Refusal(Message("cash.bad_weeks", most=_MOST_WEEKS))
        for facts, contract in _each_contract(reader, contracts):
            found += deadlines(facts, contract, accounts_of(facts, contract), first, first + 7 * weeks * DAY)
        return sorted(found, key=lambda each: (each.at, each.contract))

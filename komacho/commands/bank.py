"""Recording a bank's statement, each line once, and the payments that its lines are."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import count
from pathlib import Path

from adapters.bank.lines import ReadLine
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_width
from domain.events.bank import BankLine, ConfirmedName
from domain.events.base import AnyRecorded, Draft, Recorded, Withdrawal
from domain.events.cash import Payment
from komacho.arguments import FilePath, day_of, document_of
from komacho.commands.cash_doubts import repeats
from komacho.commands.cash_rules import cash_faults, room_on
from komacho.queries.bank import Matched, OpenLine, line_of, matched, open_lines, payments_of, reversed_by
from komacho.queries.receivables import life_on
from komacho.session import Book, Session
from projections.cash.bank_lines import Matching, lines_of, spelling
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of


@dataclass(frozen=True)
class Banked:
    """The matches are a command of their own, so undoing `position` takes them back and keeps the lines."""

    new_lines: int
    known_lines: int
    matched: tuple[Matched, ...]
    unmatched: tuple[OpenLine, ...]
    notices: tuple[Message, ...]
    position: int
    dry_run: bool


def _named_account(stated_account: str, matching: Matching) -> str:
    digits = re.sub("[^0-9]", "", fold_width(stated_account))
    fitting = [each for each in matching.sides if len(digits) >= 7 and each.replace("-", "").endswith(digits)]
    if len(fitting) != 1:
        raise Refusal(Message("bank.unknown_account", account=stated_account, known=sorted(matching.sides) or None))
    return fitting[0]


def _account_of(lines: Sequence[ReadLine], matching: Matching, used: Collection[str]) -> str | None:
    """A CSV names no account. It is the one whose holder deals with the parties that it names."""
    names = {line.name for line in lines}
    fitting = [each for each in matching.sides if any(matching.knows(each, name) for name in names)]
    if len(fitting) > 1:
        raise Refusal(Message("bank.which_account", file=lines[0].origin.file, known=sorted(fitting)))
    return next(iter(fitting or used), None) if fitting or len(used) == 1 else None


def _take_same(read: ReadLine, recorded: list[BankLine]) -> BankLine | None:
    """Each layout cuts a name in its own way, and numbers its lines afresh for each download."""
    name, names = spelling(read.name), [spelling(each.name) for each in recorded]
    alike = [index for index, each in enumerate(names) if each in name or name in each]
    return recorded.pop(min(alike, key=lambda index: names[index] != name)) if alike else None


class _Lines:
    """The ledger's lines, with those of this command."""

    def __init__(self, book: Book) -> None:
        self.all = {each.event.line_id: Draft(each.event, each.origin) for each in lines_of(book.facts())}
        self.new: list[Draft] = []
        self.seen: dict[str, BankLine] = {}
        self._ids = (f"L{position}" for position in count(book.position + 1))

    @property
    def events(self) -> list[BankLine]:
        return [draft.event for draft in self.all.values() if isinstance(draft.event, BankLine)]

    def take(self, lines: Sequence[ReadLine], account: str) -> None:
        """Of one file, in which two equal lines are two."""
        unclaimed: defaultdict[tuple[str, date, int], list[BankLine]] = defaultdict(list)
        for each in self.events:
            unclaimed[each.account, each.on, each.yen].append(each)
        for read in lines:
            own = read.account or account
            if (line := _take_same(read, unclaimed[own, read.on, read.yen])) is None:
                line = BankLine(
                    account=own,
                    line_id=next(self._ids),
                    on=read.on,
                    yen=read.yen,
                    name=read.name,
                    reference=read.reference,
                    is_reversal=read.is_reversal,
                )
                self.all[line.line_id] = Draft(line, read.origin)
                self.new.append(self.all[line.line_id])
            self.seen[line.line_id] = line


def _payment(line: BankLine, number: str, yen: int, refund: bool) -> Payment:
    return Payment(payment_id=line.line_id, number=number, paid_on=line.on, yen=yen, refund=refund)


def _match_clear_lines(book: Book, lines: _Lines, matching: Matching) -> list[Payment]:
    """A line whose match was taken back is left to the clerk."""
    were_matched, every, found = payments_of(book.facts(), book, lines.seen), lines.events, []
    for line in sorted(lines.seen.values(), key=lambda each: each.on):
        if line.dismissed or line.is_reversal or line.line_id in were_matched or reversed_by(line, every):
            continue
        if parts := matching.clear_match(line):
            payments = [_payment(line, each.number, yen, each.refund) for each, yen in parts]
            book.append(Draft(payment, lines.all[line.line_id].origin) for payment in payments)
            matching.refresh(book.facts(), {each.contract for each, _ in parts})
            found += payments
    return found


def record_statements(
    session: Session, paths: Sequence[FilePath], account: str | None, dry_run: bool, keep_originals: bool = True
) -> Banked:
    from adapters.bank.statements import opened_statements
    from adapters.files.faults import Faults

    of_files = Faults(in_full=20)
    with (
        opened_statements([Path(path) for path in paths], day_of(None), of_files) as statements,
        session.book("bank statement", dry_run) as book,
    ):
        matching, lines, notices = Matching(book.facts()), _Lines(book), of_files.messages()
        named = None if account is None else _named_account(account, matching)
        for read in (each.lines for each in statements if each.lines):
            used = {each.account for each in lines.events}
            if own := read[0].account or named or _account_of(read, matching, used):
                lines.take(read, own)
            else:
                notices.append(Message("bank.no_account", file=read[0].origin.file))
        with_news = {each.origin.sha256 for each in lines.new if each.origin}
        book.keep([each.file for each in statements if each.file.sha256 in with_news], hash_only=not keep_originals)
        book.append(lines.new)
        book.next_command("bank match")
        payments = _match_clear_lines(book, lines, matching)
        waiting = lines.seen.keys() - {payment.payment_id for payment in payments}
        return Banked(
            len(lines.new),
            len(lines.seen) - len(lines.new),
            tuple(map(matched, payments)),
            tuple(open_lines(book.facts(), book, waiting)),
            tuple(notices),
            book.position,
            dry_run,
        )


def _payments_by_hand(book: Book, line: BankLine, numbers: Sequence[str]) -> Iterator[Payment | ConfirmedName]:
    """Each document gets what is owed on it, in the order given, and the last one all that is left."""
    facts, left = book.facts(), abs(line.yen)
    sides, documents = Matching(facts).sides.get(line.account, ()), [document_of(book, each) for each in numbers]
    for document in {each.number: each for each in documents}.values():
        roles = {role for contract, role in sides if contract.id == document.contract}
        if not roles & {document.payer, document.payee}:
            raise Refusal(Message("bank.not_their_account", account=line.account, number=document.number))
        is_payee = document.payee in roles
        refund = is_payee == (line.yen < 0)
        owed = life_on(facts, document, line.on).balance.owed * (-1 if refund else 1)
        if (yen := left if document == documents[-1] else min(left, owed)) <= 0:
            raise Refusal(Message("bank.nothing_for", number=document.number, line=line.line_id))
        left -= yen
        yield _payment(line, document.number, yen, refund)
        parties = contract_of(facts, document.contract).parties_on(line.on)
        if spelling(line.name) and (other := parties.get(document.payer if is_payee else document.payee)):
            yield ConfirmedName(name=spelling(line.name), party=other.name)


def _with_names(facts: FactsAsOf, payments: Sequence[Recorded[Payment]]) -> list[AnyRecorded]:
    """A name that a wrong match confirmed would go on matching a stranger's money."""
    commands = {each.stamp.command for each in payments}
    return [*payments, *(each for each in facts.records(ConfirmedName, "") if each.stamp.command in commands)]


def _remarks(book: Book, payment: Payment) -> Iterator[Message]:
    """An excess is told also where it goes on to meet another debt."""
    facts, document = book.facts(), document_of(book, payment.number)
    life = life_on(facts, document, payment.paid_on)
    balance, before = life.balance, room_on(facts, document, life.on, without=payment)
    yield from repeats(payment, before)
    excess = -balance.owed if payment.refund else payment.yen - max(0, before.then.owed)
    if excess > 0:
        yield Message("bank.credit_left", number=balance.number, yen=excess)
    elif balance.owed > balance.interest:
        yield Message("bank.left_open", number=balance.number, yen=balance.owed)
    elif balance.owed:
        yield Message("bank.interest_left", number=balance.number, yen=balance.owed)


def _take_back(
    book: Book, line: Recorded[BankLine], payments: Sequence[Recorded[Payment]], dismissed: bool
) -> list[Message]:
    taken_back = _with_names(book.facts(), payments)
    book.append(Withdrawal(**each.event.stream._asdict(), withdraws=each.position) for each in taken_back)
    if line.event.dismissed != dismissed:
        book.append([Draft(line.event.model_copy(update={"dismissed": dismissed}), line.origin)])
    return [Message("bank.taken_back", number=each.event.number, yen=each.event.yen) for each in payments]


def reopen(session: Session, line_id: str, dry_run: bool) -> Banked:
    with session.book("bank match", dry_run) as book:
        recorded, payments = line_of(book.facts(), book, line_id)
        notices = _take_back(book, recorded, payments, dismissed=False)
        waiting = open_lines(book.facts(), book, [recorded.event.line_id])
        return Banked(0, 1, (), tuple(waiting), tuple(notices), book.position, dry_run)


def dismiss(session: Session, line_ids: Sequence[str], dry_run: bool) -> Banked:
    """Many at once, so none of them may move money: a line that is matched is refused."""
    with session.book("bank match", dry_run) as book:
        facts = book.facts()
        found = {
            line.position: (line, payments) for line, payments in (line_of(facts, book, each) for each in line_ids)
        }
        payments = (each.event for _, own in found.values() for each in own)
        refuse_if(Message("bank.line_in_use", line=each.payment_id, number=each.number) for each in payments)
        for line, _ in found.values():
            _take_back(book, line, (), dismissed=True)
        return Banked(0, len(found), (), (), (), book.position, dry_run)


def match(session: Session, line_id: str, numbers: Sequence[str], remember: bool, dry_run: bool) -> Banked:
    with session.book("bank match", dry_run) as book:
        recorded, before = line_of(book.facts(), book, line_id)
        line = recorded.event
        if numbers and [each.event.number for each in before] == sorted(document_of(book, n).number for n in numbers):
            return Banked(0, 1, (), (), (), book.position, dry_run)
        notices = _take_back(book, recorded, before, dismissed=not numbers)
        records = list(dict.fromkeys(_payments_by_hand(book, line, numbers)))
        payments = [each for each in records if isinstance(each, Payment)]
        book.append(Draft(payment, recorded.origin) for payment in payments)
        if remember and not Matching(book.facts()).knows(line.account, line.name):
            book.append(each for each in records if isinstance(each, ConfirmedName))
        facts = book.facts()
        refuse_if(fault for payment in payments for fault in cash_faults(facts, payment, book.document))
        notices += (notice for payment in payments for notice in _remarks(book, payment))
        return Banked(0, 1, tuple(map(matched, payments)), (), tuple(notices), book.position, dry_run)

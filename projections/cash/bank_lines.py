"""Statement lines, and the documents that each could be the payment of."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from domain.basics.time import Month
from domain.events.bank import BankLine, ConfirmedName
from domain.events.base import Recorded
from domain.settlement.contract import Contract
from domain.settlement.party import BankAccount
from projections.cash.accounts import Account, accounts_of
from projections.cash.balances import due_on
from projections.cash.dealings import standings_of
from projections.cash.standing import Standing
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import all_contracts

_CANDIDATES = 5
_SMALL_KANA = str.maketrans("ァィゥェォッャュョヮヲ", "アイウエオツヤユヨワオ")
# Banks' CSVs put the kind of transaction before the name.
_KIND_OF_TRANSACTION = re.compile(r"^(?:[一-龥]*振[込替][一-龥]*[0-9]?|フリコミ)[\s*:]*")


def spelling(name: str) -> str:
    """What two banks' spellings of one name have in common."""
    text = _KIND_OF_TRANSACTION.sub("", unicodedata.normalize("NFKC", name).strip().upper())
    text = re.sub("[ぁ-ゖ]", lambda hiragana: chr(ord(hiragana[0]) + 0x60), text).translate(_SMALL_KANA)
    return re.sub(r"[\s.・ー−‐-]", "", text)


def account_id(bank: BankAccount) -> str:
    return f"{bank.bank_code}-{bank.branch_code}-{bank.account_number}"


def lines_of(facts: FactsAsOf) -> list[Recorded[BankLine]]:
    found = facts.of_all_years(BankLine, facts.subjects(BankLine))
    return sorted(found, key=lambda each: (each.event.on, int(each.event.line_id[1:])))


@dataclass(frozen=True)
class Candidate:
    """`owed` is the document's on the line's day, and `difference` what the line is more than that."""

    number: str
    contract: str
    month: Month
    counterparty: str
    due_on: date
    owed: int
    difference: int
    # The line would pay a credit back.
    refund: bool
    is_named: bool
    due: int = field(repr=False)
    has_later_cash: bool = field(repr=False)


class Side(NamedTuple):
    """One party's part in one contract."""

    contract: Contract
    role: str


class _Open(NamedTuple):
    """A document that a line could pay. `names` are those under which its `other` party is known."""

    standing: Standing
    owed: int
    other: str
    names: set[str]

    def candidate(self, line: BankLine, is_named: bool) -> Candidate:
        standing, document = self.standing, self.standing.document
        refund = standing.owed < 0
        refunds = sum(yen for due, yen in standing.refunds() if due <= line.on)
        return Candidate(
            number=document.number,
            contract=document.contract,
            month=document.month,
            counterparty=document.payer_name if self.other == document.payer else document.payee_name,
            due_on=due_on(standing),
            owed=self.owed,
            difference=abs(line.yen) - self.owed,
            refund=refund,
            is_named=is_named,
            due=refunds if refund else standing.owed_by(line.on),
            has_later_cash=any(each.on > line.on for each in standing.account.cash),
        )


def _likeliest(line: BankLine, documents: Iterable[_Open]) -> list[Candidate]:
    name = spelling(line.name)
    found = (each.candidate(line, name in each.names) for each in documents)
    return sorted(found, key=lambda each: (not each.is_named, abs(each.difference), each.due_on))


class Matching:
    def __init__(self, facts: FactsAsOf) -> None:
        self.sides: defaultdict[str, list[Side]] = defaultdict(list)
        self._names: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        self._facts, confirmed = facts, [each.event for each in facts.records(ConfirmedName, "")]
        self._accounts: dict[str, list[Account]] = {}
        self._standings: dict[tuple[str, date], list[Standing]] = {}
        self._opens: dict[tuple[str, date, bool], list[_Open]] = {}
        for contract in all_contracts(facts):
            for role, party in (pair for period in contract.periods for pair in period.terms.parties.items()):
                names = self._names[contract.id, role]
                names |= {each.name for each in confirmed if each.party == party.name}
                if party.bank:
                    names.add(spelling(party.bank.holder_kana))
                    own = self.sides[account_id(party.bank)]
                    own += [] if Side(contract, role) in own else [Side(contract, role)]

    def refresh(self, facts: FactsAsOf, contracts: Collection[str]) -> None:
        """After payments were recorded under these contracts."""
        self._facts, self._opens = facts, {}
        self._accounts = {name: each for name, each in self._accounts.items() if name not in contracts}
        self._standings = {key: each for key, each in self._standings.items() if key[0] not in contracts}

    def _on(self, contract: Contract, day: date) -> list[Standing]:
        if contract.id not in self._accounts:
            self._accounts[contract.id] = accounts_of(self._facts, contract)
        if (contract.id, day) not in self._standings:
            self._standings[contract.id, day] = standings_of(self._accounts[contract.id], day)
        return self._standings[contract.id, day]

    def knows(self, account: str, name: str) -> bool:
        """Whether this is the name of a party that the account's holder has a contract with."""
        spelt = spelling(name)
        return any(
            spelt in self._names[contract.id, other]
            for contract, role in self.sides.get(account, ())
            for other in contract.parties_on(contract.last_day_of(None))
            if other != role
        )

    def _open_on(self, account: str, day: date, comes_in: bool) -> Iterator[_Open]:
        for contract, role in self.sides.get(account, ()):
            for standing in (each for each in self._on(contract, day) if each.owed):
                document, refund = standing.document, standing.owed < 0
                paying, paid = (standing.paid_to, document.payer) if refund else (document.payer, standing.paid_to)
                own, other = (paid, paying) if comes_in else (paying, paid)
                if role == own:
                    yield _Open(standing, abs(standing.owed), other, self._names[contract.id, other])

    def _open(self, line: BankLine) -> list[_Open]:
        """The lines of one day share the answer."""
        key = line.account, line.on, line.yen > 0
        if key not in self._opens:
            self._opens[key] = list(self._open_on(*key))
        return self._opens[key]

    def payable(self, line: BankLine) -> list[Candidate]:
        """Every document that is open in the line's direction, the likeliest first."""
        return _likeliest(line, self._open(line))

    def candidates(self, line: BankLine) -> list[Candidate]:
        """The first few. Under a stranger's name, only an amount within a tenth."""
        name, yen = spelling(line.name), abs(line.yen)
        near = (each for each in self._open(line) if name in each.names or 10 * abs(yen - each.owed) <= each.owed)
        return _likeliest(line, near)[:_CANDIDATES]

    def clear_match(self, line: BankLine) -> list[tuple[Candidate, int]]:
        """What is owed on exactly one document, or on all that are due: under all contracts, or under just one."""
        spelt = spelling(line.name)
        named = [each.candidate(line, is_named=True) for each in self._open(line) if spelt in each.names]
        exact = [[(each, each.owed)] for each in named if not each.difference]
        due = [(each, each.due) for each in named if each.due]
        groups = [[pair for pair in due if pair[0].contract == name] for name in {each.contract for each in named}]
        for ways in exact, [due], groups:
            fitting = [way for way in ways if sum(yen for _, yen in way) == abs(line.yen)]
            if len(fitting) == 1:
                # A later payment that was typed in may be this very one.
                return [] if any(each.has_later_cash for each, _ in fitting[0]) else fitting[0]
        return []

"""Statement lines, and the documents that each could be the payment of."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from domain.basics.time import Month
from domain.events.bank import BankLine, ConfirmedName
from domain.events.base import Recorded
from domain.settlement.contract import Contract
from domain.settlement.party import BankAccount
from projections.cash.accounts import Account, accounts_of
from projections.cash.balances import document_balance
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


class Matching:
    def __init__(self, facts: FactsAsOf) -> None:
        self.sides: defaultdict[str, list[Side]] = defaultdict(list)
        self._names: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
        self._facts, confirmed = facts, [each.event for each in facts.records(ConfirmedName, "")]
        self._accounts: dict[str, list[Account]] = {}
        self._standings: dict[tuple[str, date], list[Standing]] = {}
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
        self._facts = facts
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
        return any(
            spelling(name) in self._names[contract.id, other]
            for contract, role in self.sides.get(account, ())
            for other in contract.parties_on(contract.last_day_of(None))
            if other != role
        )

    def _open(self, line: BankLine) -> Iterator[Candidate]:
        for contract, role in self.sides.get(line.account, ()):
            for standing in self._on(contract, line.on):
                document, refund = standing.document, standing.owed < 0
                paying, paid = (standing.paid_to, document.payer) if refund else (document.payer, standing.paid_to)
                own, other = (paid, paying) if line.yen > 0 else (paying, paid)
                if not standing.owed or role != own:
                    continue
                refunds = sum(yen for due, yen in standing.refunds() if due <= line.on)
                yield Candidate(
                    number=document.number,
                    contract=contract.id,
                    month=document.month,
                    counterparty=document.payer_name if other == document.payer else document.payee_name,
                    due_on=document_balance(standing).due_on,
                    owed=abs(standing.owed),
                    difference=abs(line.yen) - abs(standing.owed),
                    refund=refund,
                    is_named=spelling(line.name) in self._names[contract.id, other],
                    due=refunds if refund else standing.owed_by(line.on),
                    has_later_cash=any(each.on > line.on for each in standing.account.cash),
                )

    def payable(self, line: BankLine) -> list[Candidate]:
        """Every document that is open in the line's direction, the likeliest first."""
        return sorted(self._open(line), key=lambda each: (not each.is_named, abs(each.difference), each.due_on))

    def candidates(self, line: BankLine) -> list[Candidate]:
        """The first few. Under a stranger's name, only an amount within a tenth."""
        near = [each for each in self.payable(line) if each.is_named or 10 * abs(each.difference) <= each.owed]
        return near[:_CANDIDATES]

    def clear_match(self, line: BankLine) -> list[tuple[Candidate, int]]:
        """What is owed on exactly one document, or on all that are due: under all contracts, or under just one."""
        named = [each for each in self._open(line) if each.is_named]
        exact = [[(each, each.owed)] for each in named if not each.difference]
        due = [(each, each.due) for each in named if each.due]
        groups = [[pair for pair in due if pair[0].contract == name] for name in {each.contract for each in named}]
        for ways in exact, [due], groups:
            fitting = [way for way in ways if sum(yen for _, yen in way) == abs(line.yen)]
            if len(fitting) == 1:
                # A later payment that was typed in may be this very one.
                return [] if any(each.has_later_cash for each, _ in fitting[0]) else fitting[0]
        return []

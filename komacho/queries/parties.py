"""Who the contracts are between."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from adapters.files.fields import word
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id, suggestion
from domain.events.columns import ROLE_NAMES
from domain.settlement.contract import Contract
from domain.settlement.party import Party
from projections.cash.bank_lines import account_id
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import all_contracts, contract_of


@dataclass(frozen=True)
class KnownParty:
    """`accounts` are written as a statement's lines have them: bank, branch and number."""

    name: str
    roles: tuple[str, ...]
    accounts: tuple[str, ...]


def every_party(contract: Contract) -> list[tuple[str, Party]]:
    return [pair for period in contract.periods for pair in period.terms.parties.items()]


def parties_of(facts: FactsAsOf, named: Sequence[str]) -> list[KnownParty]:
    contracts = [contract_of(facts, fold_id(name)) for name in named] or all_contracts(facts)
    roles, accounts = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
    for contract in contracts:
        for role, party in every_party(contract):
            roles[party.name].add(role)
            if party.bank:
                accounts[party.name].add(account_id(party.bank))
    return [KnownParty(name, tuple(sorted(own)), tuple(sorted(accounts[name]))) for name, own in roles.items()]


def refuse_unless_among(party: str, names: Iterable[str]) -> None:
    known = {*ROLE_NAMES, *names}
    if word(party) not in {*map(word, known), *ROLE_NAMES.values()}:
        raise Refusal(Message("cash.unknown_party", party=party, hint=suggestion(party, known)))


def check_party(facts: FactsAsOf, party: str) -> None:
    refuse_unless_among(party, (each.name for each in parties_of(facts, ())))

"""Remembering what a party's books call the journal's accounts."""

from collections.abc import Mapping

from adapters.files.fields import cleaned
from domain.events.base import Withdrawal
from domain.events.books import AccountName
from komacho.arguments import stated
from komacho.queries.books import AccountNames, check_account_keys, names_of, recorded_names
from komacho.queries.parties import check_party
from komacho.session import Session


def name_accounts(session: Session, party: str, accounts: Mapping[str, str]) -> AccountNames:
    """An empty name goes back to the usual one."""
    check_account_keys(accounts)
    with session.book("account names") as book:
        party = stated(party, "party")
        check_party(book.facts(), party)
        standing = recorded_names(book.facts(), party)
        for account, text in accounts.items():
            name, old = cleaned(str(text)), standing.get(account)
            if old and not name:
                book.append([Withdrawal(**old.event.stream._asdict(), withdraws=old.position)])
            elif name and not (old and old.event.name == name):
                book.append([AccountName(party=old.event.party if old else party, account=account, name=name)])
        return names_of(book.facts(), party)

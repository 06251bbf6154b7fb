"""Money, the bank and the books."""

from komacho.web.cash import (
    api,
    balance_pages,
    bank_pages,
    entry_pages,
    journal_pages,
    match_pages,
    row_pages,
    transfer_pages,
)
from komacho.web.cash.entries import ENTRIES
from komacho.web.menu import Item

_MODULES = balance_pages, entry_pages, row_pages, bank_pages, match_pages, transfer_pages, journal_pages
PAGES = [each.router for each in _MODULES]
API = [api.router]
MENU = [
    Item("money", "/balance", "web.balance", covers=(*(each.path for each in ENTRIES), "/undo-cash")),
    Item("money", "/bank", "money.bank", "unlimited", ("/match",)),
    Item("money", "/aged", "money.aged"),
    Item("money", "/set-offs", "money.set_offs"),
    Item("money", "/transfers", "money.transfers", "clerks"),
    Item("money", "/journal", "money.journal", covers=("/account-names",)),
]

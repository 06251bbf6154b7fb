"""Contracts, their forms, and the tender."""

from komacho.web.contracts import (
    api,
    auction_pages,
    change_pages,
    ending_pages,
    entry_pages,
    form_pages,
    pages,
    round_pages,
)
from komacho.web.menu import Item

PAGES = [
    each.router for each in (pages, entry_pages, change_pages, ending_pages, form_pages, auction_pages, round_pages)
]
API = [api.router]
MENU = [
    Item("contracts", "/contracts", "contract_page.list", covers=("/contract", "/prices")),
    Item("contracts", "/forms", "form_page.list", covers=("/form",)),
    Item("contracts", "/auctions", "web.auctions", "unlimited"),
]

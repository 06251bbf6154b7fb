"""Contracts, their forms, and the tender."""

from komacho.web.contracts import api, auction_pages
from komacho.web.menu import Item

PAGES = [auction_pages.router]
API = [api.router]
MENU: list[Item] = [Item("contracts", "/auctions", "web.auctions", "unlimited")]

"""Money, the bank and the books."""

from komacho.web.cash import api, pages
from komacho.web.menu import Item

PAGES = [pages.router]
API = [api.router]
MENU: list[Item] = [Item("money", "/balance", "web.balance")]

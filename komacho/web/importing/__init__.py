"""Facts from files."""

from komacho.web.importing import api, pages
from komacho.web.menu import Item

PAGES = [pages.router]
API = [api.router]
MENU: list[Item] = [Item("facts", "/import", "web.import", "clerks")]

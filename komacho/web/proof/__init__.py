"""Evidence for someone who does not trust us."""

from komacho.web.menu import Item
from komacho.web.proof import api, pages

PAGES = [pages.router]
API = [api.router]
MENU: list[Item] = []

"""Who may come in."""

from komacho.web.access import sign_in
from komacho.web.menu import Item

PAGES = [sign_in.router]
MENU: list[Item] = []

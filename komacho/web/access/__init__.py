"""Who may come in, the first run, and the care of the ledger's file."""

from komacho.web.access import accounts, api, first_run, own_password, sign_in, upkeep
from komacho.web.menu import Item

PAGES = [sign_in.router, first_run.router, accounts.router, own_password.router, upkeep.router]
API = [api.router]
MENU = [
    Item("settings", "/accounts", "accounts.title", "unlimited"),
    Item("settings", "/password", "accounts.own_password"),
    Item("settings", "/upkeep", "upkeep.title", "administrators"),
    Item("settings", "/start", "start.title", "clerks"),
]

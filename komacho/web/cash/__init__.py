"""Money, the bank and the books."""

from komacho.web.cash import api, pages

PAGES = [pages.router]
API = [api.router]

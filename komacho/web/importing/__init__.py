"""Facts from files."""

from komacho.web.importing import api, pages

PAGES = [pages.router]
API = [api.router]

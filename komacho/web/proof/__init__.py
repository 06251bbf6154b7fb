"""Evidence for someone who does not trust us."""

from komacho.web.proof import api, pages

PAGES = [pages.router]
API = [api.router]

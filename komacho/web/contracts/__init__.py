"""Contracts, their forms, and the tender."""

from komacho.web.contracts import api, auction_pages

PAGES = [auction_pages.router]
API = [api.router]

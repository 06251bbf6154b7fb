"""The months, their documents, and why they moved."""

from komacho.web.closing import api, issue_pages, month_pages, record_pages

PAGES = [month_pages.router, issue_pages.router, record_pages.router]
API = [api.router]

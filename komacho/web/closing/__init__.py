"""The months, their documents, and why they moved."""

from komacho.web.closing import api, issue_pages, month_pages, record_pages
from komacho.web.menu import Item

PAGES = [month_pages.router, issue_pages.router, record_pages.router]
API = [api.router]
MENU: list[Item] = [
    Item("closing", "/", "web.board", covers=("/month", "/explain", "/dispute", "/issue", "/recalc")),
    Item("closing", "/documents", "web.documents_page", covers=("/document",)),
    Item("audit", "/events", "web.events", covers=("/event",)),
]

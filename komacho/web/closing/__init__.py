"""The months, their documents, and why they moved."""

from komacho.web.closing import api, board_pages, dispute_pages, document_pages, event_pages, issue_pages, month_pages
from komacho.web.menu import Item

PAGES = [each.router for each in (board_pages, month_pages, issue_pages, document_pages, dispute_pages, event_pages)]
API = [api.router]
MENU: list[Item] = [
    Item("closing", "/", "web.board", covers=("/month", "/explain", "/issue", "/recalc", "/recalc-all")),
    Item("closing", "/documents", "web.documents_page", covers=("/document", "/issued", "/cancel", "/reissue")),
    Item("closing", "/deadlines", "closing.deadlines"),
    Item("closing", "/disputes", "closing.disputes", covers=("/dispute", "/reconcile", "/what-if")),
    Item("audit", "/events", "web.events", covers=("/event",)),
]

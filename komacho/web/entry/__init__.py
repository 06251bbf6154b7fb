"""Facts typed into forms, the records that stand, and the way from a gap to its form."""

from komacho.web.entry import api, baseline_pages, day_pages, form_pages, gap_pages, list_pages
from komacho.web.menu import Item

PAGES = [list_pages.router, form_pages.router, day_pages.router, gap_pages.router, baseline_pages.router]
API = [api.router]
MENU: list[Item] = [Item("facts", "/entry", "entry.menu")]

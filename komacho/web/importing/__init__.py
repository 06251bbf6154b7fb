"""Facts from files."""

from komacho.web.importing import api, columns, mapping_pages, pages, past_pages
from komacho.web.menu import Item

PAGES = [pages.router, columns.router, past_pages.router, mapping_pages.router]
API = [api.router]
MENU: list[Item] = [
    Item("facts", "/import", "web.import", "clerks"),
    Item("facts", "/imports", "upload.history", covers=("/imported",)),
    Item("facts", "/templates", "web.template", "clerks"),
    Item("facts", "/mappings", "upload.mappings", "unlimited"),
]

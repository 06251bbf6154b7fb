"""A second pair of eyes."""

from komacho.web.approvals import api, pages
from komacho.web.menu import Item

PAGES = [pages.router]
API = [api.router]
MENU = [Item("closing", "/approvals", "approval.page", "unlimited", covers=("/approval",))]

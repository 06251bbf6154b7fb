"""Evidence for someone who does not trust us."""

from komacho.web.menu import Item
from komacho.web.proof import api, checking, checkpoints, exporting

PAGES = [exporting.router, checking.router, checkpoints.router]
API = [api.router]
MENU = [Item("audit", "/evidence", "web.evidence"), Item("audit", "/checkpoints", "proof.checkpoints")]

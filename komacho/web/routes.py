"""Every route. The JSON API has the use cases in the same shapes as the commands' `--json`.

Where there are accounts, send HTTP Basic credentials. A refusal is a 4xx with `ok: false` and its `faults`.
"""

from komacho.web import access, approvals, cash, clock, closing, contracts, entry, importing, originals, proof

_AREAS = closing, approvals, entry, importing, contracts, cash, proof, access
PAGES = [*(router for area in _AREAS for router in area.PAGES), originals.pages, clock.router]
API = [*(router for area in _AREAS for router in area.API), originals.api]
MENU = [item for area in _AREAS for item in area.MENU]

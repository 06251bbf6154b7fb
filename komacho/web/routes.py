"""Every route. The JSON API has the use cases in the same shapes as the commands' `--json`.

Where there are accounts, send HTTP Basic credentials. A refusal is a 4xx with `ok: false` and its `faults`.
"""

from komacho.web import access, cash, closing, contracts, importing, originals, proof

PAGES = [*access.PAGES, *closing.PAGES, *importing.PAGES, *contracts.PAGES, *cash.PAGES, *proof.PAGES, originals.pages]
API = [*closing.API, *importing.API, *contracts.API, *cash.API, *proof.API, originals.api]
MENU = [*closing.MENU, *importing.MENU, *contracts.MENU, *cash.MENU, *proof.MENU, *access.MENU]

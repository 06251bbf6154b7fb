"""Each contract's month summaries, kept between commands. They lie outside the ledger, so that reading writes nothing
there, and any of them can be deleted at any time.
"""

import os
import shutil
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from secrets import token_hex

from platformdirs import user_cache_path
from pydantic import TypeAdapter

from projections.invoices.status import MonthSummary

# All that a summary rests on besides the events: the rules with their built-in forms, and the built-in holidays.
_RULE_PACKAGES = "domain", "projections", "jpholiday"


@dataclass(frozen=True)
class Cached:
    position: int
    # The chain's hash there, since a restored backup goes on from the same position to other events.
    hash: str
    rule_version: int
    # The kind and subject of each stream that was read.
    read: frozenset[tuple[str, str]]
    months: tuple[MonthSummary, ...]
    installation: str = ""


@cache
def _entries() -> TypeAdapter[Cached]:
    return TypeAdapter(Cached)


@cache
def _installation() -> str:
    """Differs after any upgrade, also one that mends a gap and so raises no rule version."""
    specs = filter(None, map(find_spec, _RULE_PACKAGES))
    roots = [root for spec in specs for root in spec.submodule_search_locations or ()]
    paths = (os.path.join(folder, name) for root in roots for folder, _, names in os.walk(root) for name in names)
    stats = (os.stat(path) for path in sorted(paths) if path.endswith((".py", ".toml")))
    return _name_of(str([(each.st_size, each.st_mtime_ns) for each in stats]))


def _name_of(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:32]


class SummaryCache:
    """A folder that cannot be read or written makes it slower, and nothing else."""

    def __init__(self, ledger_id: str) -> None:
        setting = os.environ.get("KOMACHO_CACHE")
        self._is_on = setting != "off"
        self._folder = Path(setting or user_cache_path("komacho", appauthor=False), _name_of(ledger_id))

    def _path(self, contract: str) -> Path:
        return self._folder / f"{_name_of(contract)}.json"

    def get(self, contract: str) -> Cached | None:
        if not self._is_on:
            return None
        try:
            cached = _entries().validate_json(self._path(contract).read_bytes())
            return cached if cached.installation == _installation() else None
        except (OSError, ValueError):
            return None

    def put(self, contract: str, cached: Cached) -> None:
        if not self._is_on:
            return
        partial = self._folder / f"{token_hex(8)}.partial"
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            partial.write_bytes(_entries().dump_json(replace(cached, installation=_installation())))
            partial.replace(self._path(contract))
        except OSError:
            with suppress(OSError):
                partial.unlink()

    def drop(self) -> None:
        if self._is_on:
            shutil.rmtree(self._folder, ignore_errors=True)

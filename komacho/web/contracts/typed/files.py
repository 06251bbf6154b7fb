"""The files that a typed contract, amendment or correction comes to."""

from collections.abc import Iterator
from datetime import date

from komacho.queries.contracts import ContractSheet
from komacho.web.contracts.typed.filling import Stated
from komacho.web.contracts.typed.merging import Merge

Files = dict[str, bytes]
# An amendment may leave these out.
_INHERITED = ("fiscal_year", "readings")
# The terms from each day. The first terms are those from `FIRST`.
Versions = dict[date, Stated]
FIRST = date.min


def toml_file(name: str, stated: Stated) -> Files:
    import tomli_w

    return {f"{name}.toml": tomli_w.dumps(stated).encode()}


def versions_of(sheet: ContractSheet) -> Versions:
    return {each.effective_from or FIRST: each.terms.as_stated() for each in sheet.versions}


def in_force(versions: Versions, day: date) -> Stated:
    return versions[max(start for start in versions if start <= day)]


def carried_on(versions: Versions, day: date, old: Stated, new: Stated) -> Versions:
    """The amendments after a day, with its change made in each until one of them changes that value itself."""
    later = {}
    for start in sorted(start for start in versions if start > day):
        old, new = versions[start], Merge(old, new, versions[start]).stated
        later[start] = new
    return later


def _amendable(stated: Stated, sheet: ContractSheet) -> Stated:
    return {key: value for key, value in stated.items() if key not in sheet.fixed}


def _differing(sheet: ContractSheet, wanted: Versions) -> Iterator[tuple[date, Stated]]:
    standing, first = versions_of(sheet), wanted[FIRST]
    if first != standing[FIRST]:
        yield FIRST, first
    for day in sorted((standing.keys() | wanted.keys()) - {FIRST}):
        old, new = standing.get(day), wanted.get(day)
        if new is None:
            yield day, {"id": sheet.contract, "effective_from": day, "void": True}
        elif old is None or old["form"] != first["form"] or _amendable(old, sheet) != _amendable(new, sheet):
            fixed = {key: first[key] for key in sheet.fixed if key in first and (key in new or key not in _INHERITED)}
            yield day, {"effective_from": day, **fixed, **_amendable(new, sheet)}


def files_for(sheet: ContractSheet, wanted: Versions) -> Files:
    """Those that take the contract from the terms that stand to the terms that are wanted."""
    files: Files = {}
    for day, stated in _differing(sheet, wanted):
        files |= toml_file(sheet.contract if day == FIRST else f"{sheet.contract}_{day}", stated)
    return files

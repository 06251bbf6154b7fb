"""Makes the change between two statements of terms in a third."""

from typing import Any

from komacho.web.contracts.typed.filling import Stated


def _is_list_of(kind: type, *values: Any) -> bool:
    return all(isinstance(value, tuple) and all(isinstance(each, kind) for each in value) for value in values)


class Merge:
    """Where `other` has changed the same value otherwise, it keeps its own, and that is a clash."""

    def __init__(self, old: Stated, new: Stated, other: Stated) -> None:
        self.has_clash = False
        self.stated: Stated = self._merged(old, new, other)

    def _merged(self, old: Any, new: Any, other: Any) -> Any:
        if new in (old, other):
            return other
        if other == old:
            return new
        if isinstance(new, dict) and isinstance(other, dict):
            return self._table(old or {}, new, other)
        lists = old or (), new or (), other or ()
        if _is_list_of(dict, *lists):
            return tuple(self._table(*({row["id"]: row for row in rows} for rows in lists)).values())
        if _is_list_of(str, *lists):
            return tuple(self._table(*(dict.fromkeys(names, True) for names in lists))) or None
        self.has_clash = True
        return other

    def _table(self, old: Stated, new: Stated, other: Stated) -> Stated:
        merged = {key: self._merged(old.get(key), new.get(key), other.get(key)) for key in other | new}
        return {key: value for key, value in merged.items() if value is not None}

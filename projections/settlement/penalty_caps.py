"""How much of each annual penalty cap is used."""

from collections.abc import Iterable

from domain.settlement.sheet import Cap
from domain.settlement.statement import Statement


def penalty_caps(computed: Iterable[Statement]) -> tuple[Cap, ...]:
    """Of each unit, or of the whole contract, through the last of these months for which it is known."""
    latest = {cap.unit: cap for statement in computed for cap in statement.caps}
    return tuple(latest.values())

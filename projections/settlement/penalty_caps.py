"""How much of each annual penalty cap is used."""

from collections.abc import Iterable

from domain.settlement.sheet import Cap


def penalty_caps(by_month: Iterable[Iterable[Cap]]) -> tuple[Cap, ...]:
    """Of each unit, or of the whole contract, through the last of these months for which it is known."""
    latest = {cap.unit: cap for caps in by_month for cap in caps}
    return tuple(latest.values())

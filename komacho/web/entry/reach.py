"""Which contracts' tables a visitor is asking about."""

from komacho.web.visit import Visit


def contracts_meant(visit: Visit, named: str | None) -> list[str] | None:
    """None is the whole ledger, with what belongs to no contract."""
    return visit.contracts(named) if named or visit.is_limited else None

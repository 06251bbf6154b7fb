"""Use cases that decide what to record."""

from typing import TYPE_CHECKING

from komacho.on_demand import modules_of

__all__ = [
    "account_names",
    "approvals",
    "auctions",
    "bank",
    "baselines",
    "cash",
    "disputes",
    "drafting",
    "evidence",
    "importing",
    "intake",
    "integrity",
    "mending",
    "settling",
    "stamping",
    "undoing",
    "what_if",
]

if TYPE_CHECKING:
    from komacho.commands import (
        account_names,
        approvals,
        auctions,
        bank,
        baselines,
        cash,
        disputes,
        drafting,
        evidence,
        importing,
        intake,
        integrity,
        mending,
        settling,
        stamping,
        undoing,
        what_if,
    )
else:
    __getattr__ = modules_of(__name__)

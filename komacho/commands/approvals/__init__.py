"""With approvals switched on, some commands record only a request, and another person's approval carries it out."""

from typing import TYPE_CHECKING

from komacho.on_demand import modules_of

__all__ = ["deciding", "transfers"]

if TYPE_CHECKING:
    from komacho.commands.approvals import deciding, transfers
else:
    __getattr__ = modules_of(__name__)

"""From what files offer to the events of one import."""

from typing import TYPE_CHECKING

from komacho.on_demand import modules_of

__all__ = ["mappings"]

if TYPE_CHECKING:
    from komacho.commands.intake import mappings
else:
    __getattr__ = modules_of(__name__)

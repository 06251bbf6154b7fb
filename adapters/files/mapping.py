"""A mapping file: what the columns of an unknown layout are."""

from typing import Literal

from domain.basics.names import Id
from domain.events.base import Model


class Mapping(Model):
    """It applies to each table whose header has all of its `columns`."""

    layout: str
    kind: str
    # Our name for a column, and the file's heading of it.
    columns: dict[str, str] = {}  # noqa: RUF012 - pydantic copies defaults
    # Our name for a column that the file lacks, and its value in every row.
    fixed: dict[str, str] = {}  # noqa: RUF012
    # Of the half-hour values: Wh, kWh or MWh, or kW or MW for the slot's mean power.
    measure: str | None = None
    time_label: Literal["start", "end"] | None = None
    # The minutes that each value is for.
    interval: int | None = None
    # Whether the table's money includes consumption tax.
    tax: Literal["included", "excluded"] | None = None
    # The file's name for a unit, and the ledger's.
    aliases: dict[str, Id] = {}  # noqa: RUF012

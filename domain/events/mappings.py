"""What the columns of a layout that we do not know mean."""

from typing import Literal

from domain.basics.names import Id
from domain.events.base import Model, Record


class Mapping(Model):
    """It applies to each table whose header has all of its `columns`, or that has just its `headings`."""

    layout: str
    kind: str
    # Our name for a column, and the table's heading of it.
    columns: dict[str, str] = {}  # noqa: RUF012 - pydantic copies defaults
    # Our name for a column that the table lacks, and its value in every row.
    fixed: dict[str, str] = {}  # noqa: RUF012
    # Of the half-hour values: Wh, kWh or MWh, or kW or MW for the slot's mean power.
    measure: str | None = None
    time_label: Literal["start", "end"] | None = None
    # The minutes that each value is for.
    interval: int | None = None
    # Whether the table's money includes consumption tax.
    tax: Literal["included", "excluded"] | None = None
    # The table's name for a unit, and the ledger's.
    aliases: dict[str, Id] = {}  # noqa: RUF012
    # Our names of columns that are not to be read, though a heading looks like them.
    ignore: tuple[str, ...] = ()
    # Of a day to a row: the heading of the first value, which the rest of the day follows.
    slots_from: str | None = None
    # Without those that are dates, which change from month to month.
    headings: tuple[str, ...] = ()
    # Tells apart tables with the same headings, such as one for each unit.
    name_contains: str | None = None


class RememberedMapping(Record, Mapping):
    """No figure rests on it: it only says how later imports are read."""

    TYPE, KEY = "mapping", ("layout",)

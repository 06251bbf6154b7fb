"""A document's items as JP PINT lines, whose quantity times price must be their amount."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from adapters.documents.breakdown import Measured, Part
from adapters.documents.entries import Item
from adapters.documents.wording import yen_text
from domain.basics.exact import spell

# UN/ECE Recommendation 20.
_PIECE = "H87"
_UNIT_CODES = {"kWh": "KWH", "kW": "KWT", "days": "DAY"}


class PintLine(NamedTuple):
    """A price may not be negative, so the quantity carries the sign."""

    name: str
    article: str
    yen: int
    quantity: str
    unit_code: str
    price: str
    description: str = ""


def lump(name: str, article: str, yen: int, description: str = "") -> PintLine:
    return PintLine(name, article, yen, "-1" if yen < 0 else "1", _PIECE, str(abs(yen)), description)


def _priced(name: str, article: str, measured: Measured | None, yen: int, sign: int) -> PintLine | None:
    """None unless two decimals multiply out to the very yen."""
    if measured is None or not measured.price or measured.amount * measured.price != yen:
        return None
    quantity, price = spell(Fraction(sign * yen) / abs(measured.price)), spell(abs(measured.price))
    if "/" in quantity + price:
        return None
    return PintLine(name, article, sign * yen, quantity, _UNIT_CODES.get(measured.measure, _PIECE), price)


def _name(part: Part) -> str:
    return f"{part.name} {part.unit}".strip()


def _description(item: Item) -> str:
    measured = [part for part in item.parts if part.measured]
    rows = [f"{_name(part)} {part.measured.text if part.measured else ''}".strip() for part in item.parts]
    written = [f"{row}: {yen_text(part.yen)}" for row, part in zip(rows, item.parts, strict=True)]
    return "\n".join(written) if measured else ""


def pint_lines(item: Item, sign: int) -> Iterator[PintLine]:
    """One priced line, or one for each part, or else one piece that describes them."""
    name = item.name.replace("\n", " ")
    whole = _priced(name, item.article, item.measured, item.yen, sign)
    parts = [_priced(_name(part), item.article, part.measured, part.yen, sign) for part in item.parts]
    if whole:
        yield whole
    elif parts and all(parts):
        yield from filter(None, parts)
    else:
        yield lump(name, item.article, sign * item.yen, _description(item))

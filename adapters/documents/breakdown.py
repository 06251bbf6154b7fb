"""The quantities and unit prices behind a document's lines."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from adapters.documents.wording import ja
from domain.basics.exact import show
from domain.basics.messages import term
from domain.events.documents import IssuedLine, IssuedQuantity
from projections.invoices.papers import Paper


class Measured(NamedTuple):
    amount: Fraction
    measure: str
    price: Fraction | None

    @classmethod
    def of(cls, quantity: IssuedQuantity) -> "Measured":
        price = None if quantity.price is None else Fraction(quantity.price)
        return cls(Fraction(quantity.amount), quantity.measure, price)

    @property
    def measure_text(self) -> str:
        return ja(f"measure_{self.measure}") if self.measure in ("slots", "days", "kW_slots") else self.measure

    @property
    def amount_text(self) -> str:
        return f"{show(self.amount)} {self.measure_text}".replace("-", "△")

    @property
    def price_text(self) -> str:
        return "" if self.price is None else show(self.price).replace("-", "△")

    @property
    def text(self) -> str:
        return self.amount_text if self.price is None else f"{self.amount_text} × {self.price_text}"


class Part(NamedTuple):
    """A line's parts add up to it."""

    name: str
    unit: str
    measured: Measured | None
    yen: int


def whole_of(line: IssuedLine) -> Measured | None:
    """The line's one quantity, where its own add up to one, with the price where that gives the line's amount."""
    quantities = line.quantities
    # What is taken off, as down energy from up, does not add to it.
    is_netted = len({each.of for each in quantities}) > 1 and any(each.yen < 0 for each in quantities)
    if is_netted or len({each.measure for each in quantities}) != 1:
        return None
    # A unit with two kW had one after the other.
    if quantities[0].measure == "kW" and len({each.unit for each in quantities}) < len(quantities):
        return None
    first, amount = Measured.of(quantities[0]), sum((Fraction(each.amount) for each in quantities), Fraction(0))
    has_one_price = len({each.price for each in quantities}) == 1
    if first.price is not None and has_one_price and abs(amount * first.price - line.amount) < len(quantities):
        return Measured(amount, first.measure, first.price)
    return Measured(amount, first.measure, None)


def _rest(name: str, unit: str, yen: int, parts: Sequence[Part]) -> list[Part]:
    """Truncation loses less than a yen a part. More is a cap, or a part of a month."""
    rest = yen - sum(part.yen for part in parts)
    why = ja("rest_rounding") if abs(rest) <= len(parts) else ja("rest_limits")
    return [Part(ja("part_of", charge=name, part=why), unit, None, rest)] if rest else []


def parts_of(paper: Paper, line: IssuedLine) -> list[Part]:
    name, shares = paper.name_of(line.charge), {share.unit: share.yen for share in line.units}
    by_unit: dict[str, list[Part]] = {unit: [] for unit in shares}
    for each in line.quantities:
        label = ja("part_of", charge=name, part=term(each.of)) if each.of != line.charge else name
        by_unit.setdefault(each.unit or "", []).append(Part(label, each.unit or "", Measured.of(each), each.yen))
    parts: list[Part] = []
    for unit, own in by_unit.items():
        if not own:
            parts.append(Part(name, unit, None, shares[unit]))
        else:
            parts += [*own, *_rest(name, unit, shares.get(unit, 0), own)] if unit else own
    return [*parts, *_rest(name, "", line.amount, parts)] if parts else []


def breakdown(paper: Paper) -> Iterator[Part]:
    """Of the lines that have more to tell than their own row does."""
    for line in paper.document.lines:
        parts = parts_of(paper, line)
        if len(parts) > 1 or line.units:
            yield from parts

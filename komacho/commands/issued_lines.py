"""What a document keeps of a line's workings: each unit's share, and the quantities that its rules state."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from domain.basics.exact import spell, truncate
from domain.basics.workings import Quantity, Working
from domain.events.documents import IssuedLine, IssuedQuantity, UnitShare
from domain.settlement.statement import Line


def _stated(working: Working, unit: str | None) -> Iterator[tuple[str | None, Quantity]]:
    """It stops at the first step that states any, so the slots below that are never worked out."""
    unit = working.unit or unit
    if working.yen is None:
        return
    if working.quantities:
        yield from ((unit, each) for each in working.stated)
    elif working.day is None:
        for part in working.parts:
            yield from _stated(part, unit)


def _quantities(working: Working) -> Iterator[IssuedQuantity]:
    """Those of one thing and unit at one price are added up."""
    groups: defaultdict[tuple[object, ...], list[tuple[str | None, Quantity]]] = defaultdict(list)
    for index, (unit, each) in enumerate(_stated(working, None)):
        key = (index,) if each.price is None else (unit, each.of, each.measure, each.price)
        groups[key].append((unit, each))
    for group in groups.values():
        unit, first = group[0]
        amount, yen = sum(Fraction(each.amount) for _, each in group), sum(each.yen for _, each in group)
        if amount or yen:
            price = None if first.price is None else spell(first.price)
            yield IssuedQuantity(
                of=first.of, unit=unit, amount=spell(amount), measure=first.measure, price=price, yen=truncate(yen)
            )


def issued_line(line: Line) -> IssuedLine:
    shares: defaultdict[str, Fraction] = defaultdict(Fraction)

    def gather(working: Working) -> None:
        for part in working.parts:
            if part.unit and part.yen is not None:
                shares[part.unit] += part.yen
            elif part.yen and line.payee not in ("seller", "buyer"):
                gather(part)

    gather(line.working)
    units = tuple(UnitShare(unit=unit, yen=truncate(yen)) for unit, yen in shares.items() if truncate(yen))
    priced = [part.formula for part in line.working.parts if part.yen and not part.unit and " kW" in part.formula]
    return IssuedLine(
        charge=line.charge,
        amount=line.amount,
        business_tax=line.business_tax,
        article=line.article,
        units=units,
        formula=priced[0] if len(priced) == 1 and not units else None,
        quantities=tuple(_quantities(line.working)),
    )

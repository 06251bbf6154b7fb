"""Two statements of one month, line against line."""

from collections.abc import Iterator
from typing import NamedTuple

from domain.basics.messages import Message, term
from domain.settlement.statement import Document, Statement


class Pair(NamedTuple):
    """None: a gap leaves that side unknown."""

    label: Message
    before: int | None
    after: int | None

    @property
    def difference(self) -> int | None:
        return None if self.before is None or self.after is None else self.after - self.before


class PairedDocument(NamedTuple):
    category: str
    payer: str
    lines: list[Pair]
    total: Pair


def _amounts(document: Document | None) -> dict[Message, int]:
    """Each tax has a row of its own, so that no label stands for two amounts."""
    amounts = {}
    for line in document.lines if document else ():
        amounts[term(line.charge)] = line.amount
        if line.business_tax:
            amounts[Message("rule.business_tax_on", charge=term(line.charge))] = line.business_tax
    return amounts


def _documents(statement: Statement | None) -> dict[tuple[str, str], Document]:
    return {(each.category, each.payer): each for each in statement.documents} if statement else {}


def _side(statement: Statement | None, place: tuple[str, str], labels: list[Message]) -> list[int | None]:
    """An amount for each label, then the consumption tax and the total."""
    if statement and place[0] in statement.withheld:
        return [None] * (len(labels) + 2)
    document = _documents(statement).get(place)
    amounts, sums = _amounts(document), (document.consumption_tax, document.total) if document else (0, 0)
    return [*(amounts.get(label, 0) for label in labels), *sums]


def side_by_side(before: Statement | None, after: Statement | None) -> Iterator[PairedDocument]:
    old, new = _documents(before), _documents(after)
    for place in new | old:
        labels = list(_amounts(new.get(place)) | _amounts(old.get(place)))
        rows = [*labels, term("consumption_tax"), Message("web.total_with_taxes")]
        *lines, total = map(Pair, rows, _side(before, place, labels), _side(after, place, labels))
        yield PairedDocument(*place, lines, total)

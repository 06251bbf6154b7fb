"""The example row of a template. Each of its cells is marked, so that none of them can be taken for a fact."""

from collections.abc import Sequence

from domain.basics.messages import Lang

MARKS: dict[Lang, str] = {"ja": "【例】", "en": "[e.g.] "}


def is_example(cell: str) -> bool:
    return cell.lstrip().startswith(tuple(MARKS.values()))


def is_example_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return bool(filled) and all(map(is_example, filled))

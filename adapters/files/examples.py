"""The marks in our own workbooks. Each cell of an example row has one, so that none can be taken for a fact."""

from collections.abc import Sequence

from domain.basics.messages import Lang

MARKS: dict[Lang, str] = {"ja": "【例】", "en": "[e.g.] "}
# Opens the title of a sheet that lists missing keys, of which a clerk may fill in only some.
WORKLIST: dict[Lang, str] = {"ja": "【記入用】", "en": "[to fill in] "}


def is_worklist(titles: Sequence[str]) -> bool:
    return any(title.startswith(tuple(WORKLIST.values())) for title in titles)


def is_example(cell: str) -> bool:
    return cell.lstrip().startswith(tuple(MARKS.values()))


def is_example_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return bool(filled) and all(map(is_example, filled))

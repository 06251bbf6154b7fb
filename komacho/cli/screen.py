"""Tables and trees for a person. Whatever a user wrote is shown as text, never as markup."""

import re
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text
from rich.tree import Tree

from domain.basics.exact import show
from domain.basics.messages import Lang, Message, headings_of, term
from domain.basics.time import jst
from domain.basics.workings import cite
from projections.settlement.explanation import Step

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_SOURCES_SHOWN = 4


class Screen:
    def __init__(self, lang: Lang) -> None:
        self.lang = lang
        # In a pipe or a file there is no edge to fold at.
        self._console = Console(highlight=False, width=None if sys.stdout.isatty() else 200)

    def word(self, value: Any) -> str:
        if isinstance(value, Message):
            value = value.text(self.lang)
        elif isinstance(value, bool):
            value = term("yes" if value else "no").text(self.lang)
        elif isinstance(value, int | Fraction | Decimal):
            value = show(value)
        elif isinstance(value, datetime):
            value = f"{jst(value):%Y-%m-%d %H:%M}"
        elif isinstance(value, list | tuple):
            value = ", ".join(map(self.word, value))
        return _CONTROL.sub(" ", "" if value is None else str(value))

    def say(self, *parts: Any, style: str = "") -> None:
        self._console.print(Text("  ".join(self.word(part) for part in parts), style), soft_wrap=True)

    def heading(self, *parts: Any) -> None:
        self._console.print()
        self.say(*parts, style="bold")

    def notes(self, messages: Iterable[Message], mark: str = "※", style: str = "yellow") -> None:
        for message in messages:
            self.say(f"{mark} {self.word(message)}", style=style)

    def table(self, headings: str | Sequence[Message], rows: Iterable[Sequence[Any]]) -> None:
        """`headings` are words of the catalogue. A column with nothing in it is left out."""
        listed, names = list(rows), headings_of(headings)
        if not listed:
            return
        kept = [i for i in range(len(names)) if any(row[i] not in (None, "", (), []) for row in listed)]
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
        for index in kept:
            cells = [row[index] for row in listed if row[index] is not None]
            is_number = all(isinstance(cell, int | Fraction | Decimal) and not isinstance(cell, bool) for cell in cells)
            heading = Text(names[index].text(self.lang))
            table.add_column(heading, justify="right" if is_number else "left", overflow="fold", no_wrap=is_number)
        for row in listed:
            table.add_row(*(Text(self.word(row[index])) for index in kept))
        self._console.print(table)

    def _step(self, step: Step) -> Text:
        text = Text(self.word(step.label), "" if step.applied else "italic")
        if step.yen is not None:
            text.append(f"  {Message('word.in_yen', yen=step.yen).text(self.lang)}", "bold")
        elif len(step.values) == 1:
            text.append(f"  {self.word(*step.values.values())}", "bold")
        text.append(f"  [{cite(step.article, self.lang)}]" if step.article else "", "cyan")
        text.append(" …" if step.more else "")
        text.append(f"\n{step.formula}" if step.formula else "", "dim")
        places = [source.label for source in step.sources]
        if len(places) > _SOURCES_SHOWN:
            places[_SOURCES_SHOWN:] = [self.word(Message("ledger.and_more", count=len(places) - _SOURCES_SHOWN))]
        text.append(f"\n← {self.word(places)}" if places else "", "dim")
        return text

    def steps(self, roots: Iterable[Step]) -> None:
        def grown(tree: Tree, step: Step) -> Tree:
            for part in step.parts:
                grown(tree.add(self._step(part)), part)
            return tree

        for root in roots:
            self._console.print(grown(Tree(self._step(root)), root))

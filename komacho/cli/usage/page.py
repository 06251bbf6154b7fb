"""The page that --help prints."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from rich.console import Console
from rich.padding import Padding
from rich.panel import Panel
from rich.table import Table
from rich.text import Text
from typer.core import TyperArgument, TyperGroup, TyperOption

from domain.basics.messages import Lang, Message
from komacho.cli.usage.wording import (
    Parameter,
    choices_of,
    description_of,
    name_of,
    placeholder_of,
    range_of,
    usage_line,
)

Row = tuple[Text, Text]
_WIDEST_NAME = 32


def _remarks(parameter: Parameter) -> Iterator[Message]:
    if choices := choices_of(parameter):
        yield Message("usage.choices", choices=" | ".join(choices))
    if limits := range_of(parameter):
        yield limits
    if parameter.required:
        yield Message("usage.required")
    elif parameter.default:
        yield Message("usage.default", value=parameter.default)


def _row(command: str, parameter: Parameter, lang: Lang) -> Row:
    name = Text(name_of(parameter, lang), "bold cyan")
    if isinstance(parameter, TyperOption) and not parameter.is_flag:
        name.append(f" {placeholder_of(parameter, lang)}", "not bold yellow")
    description = description_of(command, str(parameter.name))
    told = Text(description.text(lang) if description else "")
    for remark in _remarks(parameter):
        told.append(f" [{remark.text(lang)}]", "dim")
    return name, told


def _panels(context: Any, lang: Lang) -> dict[str, list[Row]]:
    command, panels = context.command, defaultdict(list)
    for parameter in sorted(command.get_params(context), key=lambda each: isinstance(each, TyperOption)):
        title = Message("usage.arguments" if isinstance(parameter, TyperArgument) else "usage.options")
        panels[title.text(lang)].append(_row(context.info_name, parameter, lang))
    if isinstance(command, TyperGroup):
        commands: dict[str, Any] = dict(command.commands)
        for name, each in commands.items():
            panels[each.rich_help_panel].append((Text(name, "bold cyan"), Text(each.help)))
    return panels


def _table(rows: Sequence[Row], name_width: int) -> Table:
    table = Table.grid(padding=(0, 2), expand=True)
    table.add_column(width=name_width, overflow="fold")
    # Japanese has no spaces to break a line at, and must not be cut off.
    table.add_column(ratio=1, overflow="fold")
    for row in rows:
        table.add_row(*row)
    return table


def print_help(context: Any, lang: Lang) -> None:
    console, panels = Console(highlight=False), _panels(context, lang)
    console.print(Padding(Text(usage_line(context, lang), "bold"), 1))
    console.print(Padding(Text(context.command.help or ""), (0, 1, 1, 1)))
    name_width = min(_WIDEST_NAME, max(name.cell_len for rows in panels.values() for name, _ in rows))
    for title, rows in panels.items():
        console.print(Panel(_table(rows, name_width), title=title, title_align="left", border_style="dim"))

"""Help that names what to type, where typer would show a Python type such as `<str>`."""

from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup


def _plain(parameters: list[Any]) -> list[Any]:
    for each in parameters:
        has_choices = each.type_descriptor.is_choice
        if isinstance(each, TyperArgument):
            # typer adds the brackets and dots of an optional or repeated one itself.
            each.metavar = (each.metavar or str(each.name).upper()).strip("[].")
            if not has_choices:
                vars(each)["display_type_rich"] = lambda ctx: None
        elif each.metavar is None and not has_choices:
            each.metavar = "" if each.is_flag else each.opts[0].lstrip("-").replace("-", "_").upper()
    return parameters


class PlainCommand(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _plain(super().get_params(ctx))


class PlainGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _plain(super().get_params(ctx))

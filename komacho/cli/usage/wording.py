"""What a command's parameters are called, and what is said of them."""

import re
from typing import Any

from typer.core import TyperArgument, TyperGroup, TyperOption

from domain.basics.messages import Lang, Message
from domain.basics.words import texts_of

Parameter = TyperArgument | TyperOption
_NAME = re.compile("[A-Z_]+")


def description_of(command: str, parameter: str) -> Message | None:
    """The command's own, or else the one that all parameters of that name share."""
    topics = (topic for topic in (f"parameter_{command}", "parameter") if parameter in texts_of(topic))
    return next((Message(f"{topic}.{parameter}") for topic in topics), None)


def choices_of(parameter: Parameter) -> list[str]:
    return [str(each) for each in parameter.type_descriptor.choices or ()]


def _worded(placeholder: str, lang: Lang) -> str:
    key = placeholder.lower()
    return Message(f"placeholder.{key}").text(lang) if key in texts_of("placeholder") else placeholder


def placeholder_of(parameter: Parameter, lang: Lang) -> str:
    """What to type, where typer would show a Python type: FILE.zip, POSITION_OR_TIME."""
    stated = parameter.metavar or parameter.opts[0].lstrip("-").replace("-", "_").upper()
    alternatives = (_NAME.sub(lambda name: _worded(name[0], lang), each) for each in stated.strip("[].").split("_OR_"))
    return Message("usage.either").text(lang).join(alternatives)


def name_of(parameter: Parameter, lang: Lang) -> str:
    if isinstance(parameter, TyperArgument):
        return placeholder_of(parameter, lang)
    return " / ".join([*parameter.opts, *parameter.secondary_opts])


def range_of(parameter: Parameter) -> Message | None:
    if parameter.min is None:
        return None
    if parameter.max is None:
        return Message("usage.at_least", least=parameter.min)
    return Message("usage.between", least=parameter.min, most=parameter.max)


def _in_line(argument: TyperArgument, lang: Lang) -> str:
    name = placeholder_of(argument, lang)
    return (name if argument.required else f"[{name}]") + "..." * (argument.nargs != 1)


def usage_line(context: Any, lang: Lang) -> str:
    if isinstance(context.command, TyperGroup):
        return Message("usage.of_program", path=context.command_path).text(lang)
    arguments = (_in_line(each, lang) for each in context.command.params if isinstance(each, TyperArgument))
    return " ".join([Message("usage.of_command", path=context.command_path).text(lang), *arguments])

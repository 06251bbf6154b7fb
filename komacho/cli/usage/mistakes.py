"""What is said of a command line that cannot be read. typer's own words are English."""

import sys
from collections.abc import Iterator
from typing import Any

from typer._click.exceptions import BadOptionUsage, BadParameter, MissingParameter, NoSuchOption, UsageError
from typer.core import TyperArgument, TyperGroup

from domain.basics.messages import Lang, Message, verbatim
from komacho.cli.usage.wording import Parameter, choices_of, name_of, range_of, usage_line


def _expected(parameter: Parameter) -> Message:
    if choices := choices_of(parameter):
        return Message("usage.choose", choices=choices)
    if parameter.metavar == "YEN":
        return Message("usage.whole_yen")
    if limits := range_of(parameter):
        return Message("usage.whole_number_within", limits=limits)
    return Message("usage.whole_number" if parameter.type_descriptor.annotation is int else "usage.readable_path")


def _of_parameter(error: BadParameter, parameter: Any, lang: Lang) -> Iterator[Message]:
    name = name_of(parameter, lang)
    if isinstance(error, MissingParameter):
        is_argument = isinstance(parameter, TyperArgument)
        yield Message("usage.missing_argument" if is_argument else "usage.missing_option", name=name)
        if choices_of(parameter):
            yield _expected(parameter)
    else:
        yield Message("usage.bad_value", name=name)
        yield _expected(parameter)


def causes_of(error: UsageError, context: Any, lang: Lang) -> Iterator[Message]:
    if isinstance(error, BadParameter):
        # One with no parameter is a command's own, and is worded already.
        yield from _of_parameter(error, error.param, lang) if error.param else [verbatim(error.message)]
    elif isinstance(error, NoSuchOption):
        yield Message("usage.unknown_option", name=error.option_name)
        if error.possibilities:
            yield Message("ledger.did_you_mean", word=sorted(error.possibilities))
    elif isinstance(error, BadOptionUsage):
        options = (each for each in context.command.get_params(context) if not isinstance(each, TyperArgument))
        takes_value = any(error.option_name in each.opts and not each.is_flag for each in options)
        yield Message("usage.needs_value" if takes_value else "usage.takes_no_value", name=error.option_name)
    elif isinstance(context.command, TyperGroup):
        yield Message("usage.missing_command")
    else:
        # typer keeps the words that were too many only in its message, in brackets at the end.
        yield Message("usage.too_many", words=error.message.rpartition(") (")[2].removesuffix(")"))


def print_mistake(context: Any, causes: list[Message], lang: Lang) -> None:
    print(" ".join(each.text(lang) for each in causes), file=sys.stderr)
    print(usage_line(context, lang), file=sys.stderr)
    print(Message("usage.see_help", path=context.command_path).text(lang), file=sys.stderr)

"""Has typer give help and usage errors in our words. The context's `obj` is the language."""

from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any, NoReturn

import typer
from typer._click.exceptions import NoArgsIsHelpError, UsageError
from typer.core import TyperCommand, TyperGroup

from domain.basics.messages import Message
from komacho.cli.usage.mistakes import causes_of, print_mistake


def _stop(context: Any, causes: list[Message]) -> NoReturn:
    print_mistake(context, causes, context.obj)
    raise typer.Exit(UsageError.exit_code)


@contextmanager
def _wording_mistakes(context: Any) -> Iterator[None]:
    try:
        yield
    except NoArgsIsHelpError:
        raise
    except UsageError as error:
        _stop(context, list(causes_of(error, context, context.obj)))


def _print_help(context: Any) -> None:
    from komacho.cli.usage.page import print_help

    print_help(context, context.obj)


class PlainCommand(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _print_help(ctx)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _wording_mistakes(ctx):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with _wording_mistakes(ctx):
            return super().invoke(ctx)


class PlainGroup(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _print_help(ctx)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with _wording_mistakes(ctx):
            return super().parse_args(ctx, self._with_lang_moved(args))

    def _with_lang_moved(self, args: list[str]) -> list[str]:
        """--lang is each command's option. With no command it has chosen the language of the help, and is done."""
        if args[:1] == ["--help"]:
            return args[:1]
        if not args or args[0].partition("=")[0] != "--lang":
            return args
        length = 1 if "=" in args[0] else 2
        lang, rest = args[:length], args[length:]
        return [rest[0], *lang, *rest[1:]] if rest and rest[0] in self.commands else rest

    def invoke(self, ctx: Any) -> Any:
        with _wording_mistakes(ctx):
            return super().invoke(ctx)

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] not in self.commands:
            near = [Message("ledger.did_you_mean", word=each) for each in get_close_matches(args[0], self.commands, 1)]
            _stop(ctx, [Message("usage.unknown_command", name=args[0]), *near])
        return super().resolve_command(ctx, args)

"""What every command shares: its options, its language, its JSON, and how a refusal ends it."""

import inspect
import locale
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar, get_args

import typer

from adapters.files.numbers import read_yen
from adapters.json_form import to_json
from adapters.output import telling_of_replacements
from domain.basics.messages import Lang, Message, Refusal
from komacho.cli.helping import PlainCommand, PlainGroup
from komacho.cli.streams import print_json
from komacho.commands.approvals.asking import Waiting
from komacho.ledger import Ledger

if TYPE_CHECKING:
    from komacho.cli.screen import Screen

T = TypeVar("T")
Command = Callable[..., None]

Contract = Annotated[str, typer.Argument(metavar="CONTRACT")]
Contracts = Annotated[list[str] | None, typer.Argument(metavar="[CONTRACT]...")]
Months = Annotated[str, typer.Argument(metavar="MONTHS")]
Number = Annotated[str, typer.Argument(metavar="NUMBER")]
AsOf = Annotated[str | None, typer.Option(metavar="POSITION_OR_TIME")]
On = Annotated[str, typer.Option(metavar="DATE")]
OnToday = Annotated[str | None, typer.Option(metavar="DATE")]
DryRun = Annotated[bool, typer.Option("--dry-run")]
TimeLabel = Literal["start", "end"] | None
Encoding = Annotated[str | None, typer.Option(metavar="NAME")]
Interval = Annotated[int | None, typer.Option(metavar="MINUTES")]
ImbalanceTax = Literal["included", "excluded"] | None
SkipEmpty = Annotated[bool, typer.Option("--skip-empty")]
Workers = Annotated[int | None, typer.Option(min=1, max=60)]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS")]


def _whole_yen(text: str) -> int:
    try:
        return read_yen(text)
    except Refusal as refusal:
        raise typer.BadParameter(refusal.text(default_lang())) from None


Yen = Annotated[int | None, typer.Option(parser=_whole_yen, metavar="YEN")]


def _shared(name: str, default: Any, kind: Any, *flags: str, **more: Any) -> inspect.Parameter:
    annotation = Annotated[kind, typer.Option(*flags, **more)]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


_SHARED = (
    _shared("ledger", None, str | None, metavar="PATH_OR_URL"),
    _shared("as_json", False, bool, "--json"),
    _shared("lang", None, Literal["ja", "en"] | None),
    _shared("actor", None, str | None, metavar="NAME"),
    _shared("trust_clock", False, bool, "--trust-clock"),
)


def default_lang() -> Lang:
    names = (os.environ.get(name) for name in ("KOMACHO_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))
    try:
        chosen = next(filter(None, names), None) or locale.getlocale()[0] or ""
    except ValueError:
        chosen = ""
    return "ja" if chosen.lower().startswith("ja") else "en"


def lang_in(words: Sequence[str]) -> Lang:
    """For what is said before the options are read."""
    asked = " ".join(words).replace("=", " ")
    return next((each for each in get_args(Lang) if f"--lang {each}" in asked), default_lang())


class Run:
    """One run of one command."""

    def __init__(
        self, ledger: str | None, as_json: bool, lang: Lang | None, actor: str | None, trust_clock: bool
    ) -> None:
        self.trust_clock = trust_clock
        self.location, self.as_json, self.lang, self.actor = ledger, as_json, lang or default_lang(), actor
        self.closing, self._bars = ExitStack(), ExitStack()
        self._bar: Any = None

    @cached_property
    def ledger(self) -> Ledger:
        progress = self._advance if sys.stderr.isatty() else None
        ledger = Ledger(self.location, actor=self.actor, progress=progress, trust_clock=self.trust_clock)
        return self.closing.enter_context(ledger)

    @cached_property
    def screen(self) -> "Screen":
        from komacho.cli.screen import Screen

        return Screen(self.lang)

    def _advance(self, what: Message, done: int, count: int) -> None:
        if self._bar is None:
            from rich.console import Console
            from rich.progress import Progress

            self._bar = self._bars.enter_context(Progress(console=Console(stderr=True), transient=True))
            self._bar.add_task("")
        self._bar.update(self._bar.task_ids[0], description=what.text(self.lang), completed=done, total=count)

    def end_progress(self) -> None:
        self._bars.close()
        self._bar = None

    def tell(self, message: Message) -> None:
        self.end_progress()
        print(message.text(self.lang), file=sys.stderr, flush=True)

    def show(self, result: T, view: Callable[["Screen", T], None], key: str | None = None) -> None:
        """`key` names a result that is a list, since the JSON is always one object."""
        self.end_progress()
        if self.as_json:
            data = to_json(result, self.lang)
            print_json({key: data} if key else data)
        else:
            view(self.screen, result)

    def refuse(self, *faults: Message) -> None:
        if self.as_json:
            print_json({"ok": False, "faults": to_json(faults, self.lang)})
        self.fail(faults)

    def wait(self, waiting: Waiting) -> None:
        if self.as_json:
            print_json({"ok": False, "faults": to_json(waiting.messages, self.lang), "request": waiting.request})
        self.tell(waiting.messages[0])
        self.tell(Message("approval.how_to_decide", request=waiting.request))
        raise typer.Exit(3)

    def fail(self, faults: Sequence[Message]) -> None:
        for fault in faults:
            self.tell(fault)
        if faults:
            raise typer.Exit(1)


class Commands:
    def __init__(self, group: str) -> None:
        self.group = group
        self.named: dict[str, Command] = {}

    def __call__(self, name: str) -> Callable[[Command], Command]:
        return lambda command: self.named.setdefault(name, command)


def _framed(command: Command) -> Command:
    def framed(
        ledger: str | None, as_json: bool, lang: Lang | None, actor: str | None, trust_clock: bool, **arguments: Any
    ) -> None:
        run = Run(ledger, as_json, lang, actor, trust_clock)
        with run.closing, telling_of_replacements(run.tell):
            try:
                command(run, **arguments)
                sys.stdout.flush()
            except Waiting as waiting:
                run.wait(waiting)
            except Refusal as refusal:
                run.refuse(*refusal.messages)
            except BrokenPipeError:
                raise
            except OSError as error:
                run.refuse(Message("ledger.system_error", detail=error.strerror or error, path=error.filename))
            finally:
                run.end_progress()

    own = list(inspect.signature(command, eval_str=True).parameters.values())[1:]
    framed.__signature__ = inspect.Signature([*own, *_SHARED])  # type: ignore[attr-defined]
    framed.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *_SHARED)}
    return framed


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"komacho {version('komacho')}")
        raise typer.Exit


def build_app(groups: Sequence[Commands], words: Sequence[str]) -> typer.Typer:
    lang = lang_in(words)
    app = typer.Typer(cls=PlainGroup, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

    @app.callback(help=Message("help.komacho").text(lang))
    def root(version: Annotated[bool, typer.Option("--version", callback=_version, is_eager=True)] = False) -> None:
        pass

    # Building all the commands takes longer than most of them run.
    only = words[0] if words and any(words[0] in group.named for group in groups) else None
    for group in groups:
        for name, command in group.named.items():
            if only in (None, name):
                told, panel = (Message(f"help.{each}").text(lang) for each in (name, f"group_{group.group}"))
                app.command(name, cls=PlainCommand, help=told, rich_help_panel=panel)(_framed(command))
    return app

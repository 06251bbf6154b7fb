"""The whole story, told by running the very commands that a user would type."""

from contextlib import chdir
from datetime import date
from itertools import count, groupby
from pathlib import Path
from typing import NamedTuple, Protocol

from adapters.store.database import is_url, without_password
from adapters.store.demo import new_demo
from domain.basics.messages import Message, Refusal
from komacho.demo import ACTOR
from komacho.demo.examples import write_examples
from komacho.demo.scenes import Scene, scenes
from komacho.ledger import Ledger


def _new_folder(folder: Path | None) -> Path:
    if folder is None:
        names = (Path("komacho-demo" + f"-{number}" * (number > 1)) for number in count(1))
        return next(name for name in names if not name.exists())
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise Refusal(Message("demo.folder_taken", path=folder))
    return folder


class Terminal(Protocol):
    def announce(self, chapter: Message) -> None: ...
    def mention(self, day: date, line: str) -> None: ...
    def type(self, day: date, line: str, ledger: str) -> None: ...


class Told(NamedTuple):
    folder: Path
    position: int
    digest: str


def _play(scene: Scene, ledger: Ledger, location: str, terminal: Terminal) -> None:
    for line in scene.lines:
        if scene.routine:
            terminal.mention(scene.at.date(), line)
            scene.routine(ledger)
        elif "{self_billed}" in line:
            number = ledger.search(contracts=["B1"])[0].number
            terminal.type(scene.at.date(), line.format(self_billed=number), location)
        else:
            terminal.type(scene.at.date(), line, location)


def tell_story(folder: Path | None, location: str | None, terminal: Terminal) -> Told:
    folder = _new_folder(folder)
    location = location or str(folder / "komacho.db")
    absolute = location if is_url(location) else str(Path(location).resolve())
    with Ledger(absolute, actor=ACTOR) as ledger:
        if ledger.exists():
            raise Refusal(Message("store.target_exists", ledger=without_password(location)))
        write_examples(folder)
        with new_demo(absolute) as move_to, chdir(folder):
            for chapter, own in groupby(scenes(), lambda scene: scene.chapter):
                terminal.announce(Message(f"demo.{chapter}"))
                for scene in own:
                    move_to(scene.at)
                    _play(scene, ledger, absolute, terminal)
        return Told(folder, ledger.position(), ledger.replay().digest)

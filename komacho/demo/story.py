"""The whole story, told by running the very commands that a user would type."""

from contextlib import chdir
from datetime import date
from itertools import count, groupby
from pathlib import Path
from typing import NamedTuple, Protocol

from adapters.store.database import is_url, without_password
from adapters.store.demo import new_demo
from domain.basics.messages import Message, Refusal
from domain.basics.time import Month
from komacho.demo.examples import write_examples, write_payments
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
    def type(self, day: date, line: str, ledger: str, is_routine: bool) -> None: ...


class Told(NamedTuple):
    folder: Path
    position: int
    digest: str


def _pay(ledger: Ledger, month: Month, day: date) -> None:
    documents = ledger.balance("K1", on=day).documents
    write_payments(month, day, [(each.number, each.owed) for each in documents if each.owed > 0])


def _play(scene: Scene, ledger: Ledger, location: str, terminal: Terminal) -> None:
    if scene.pays:
        _pay(ledger, scene.pays, scene.at.date())
    for line in scene.lines:
        if "{self_billed}" in line:
            line = line.format(self_billed=ledger.search(contracts=["B1"])[0].number)
        terminal.type(scene.at.date(), line, location, scene.is_routine)


def tell_story(folder: Path | None, location: str | None, terminal: Terminal) -> Told:
    folder = _new_folder(folder)
    location = location or str(folder / "komacho.db")
    absolute = location if is_url(location) else str(Path(location).resolve())
    with Ledger(absolute) as ledger:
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

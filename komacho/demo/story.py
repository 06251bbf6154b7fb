"""The whole story, told by running the very commands that a user would type."""

from contextlib import chdir
from itertools import count
from pathlib import Path
from typing import NamedTuple, Protocol

from adapters.store.database import is_url, without_password
from domain.basics.messages import Message, Refusal
from komacho.demo.examples import write_examples, write_payments
from komacho.ledger import Ledger

# A chapter of the catalogue, and its commands. {first} is the position before the correction.
_STORY = {
    "import": ["import 1-facts"],
    "statement": ["statement K1 2024-07"],
    "issue": ["issue K1 2024-04..2025-02 --on 2025-04-10", "issue B1 2024-07 --on 2024-09-13", "status K1"],
    "correct": ["import 2-correction --reason 計量値の訂正"],
    "recalc": ["recalc K1 --on 2025-04-21 --reason 7月23日の計量値の訂正"],
    "replay": ["statement K1 2025-02 --as-of {first}", "explain K1 2025-02 --category penalty --depth 3"],
    "cash": ["render --months 2024-07 --out documents", "import 4-payments", "pay {self_billed} --on 2024-10-04"],
    "tender": [
        "import 3-tender",
        "auction R1 --on 2025-02-07",
        "award confirm R1 A --on 2025-02-12",
        "statement R1-A 2025-04",
    ],
    "market": [
        "import 5-market",
        "statement M1 2026-08",
        "issue M1 2026-08 --on 2026-10-14",
        "settlement M1 2026-08 --out documents/settlement.pdf",
    ],
    "prove": [
        "export K1 2025-02 --out evidence.zip --key-file demo-key.pem",
        "verify-bundle evidence.zip",
        "verify",
        "replay",
    ],
}


def _new_folder(folder: Path | None) -> Path:
    if folder is None:
        names = (Path("komacho-demo" + f"-{number}" * (number > 1)) for number in count(1))
        return next(name for name in names if not name.exists())
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise Refusal(Message("demo.folder_taken", path=folder))
    return folder


class Terminal(Protocol):
    def announce(self, chapter: Message) -> None: ...
    def type(self, line: str, ledger: str) -> None: ...


class Told(NamedTuple):
    folder: Path
    position: int
    digest: str


def tell_story(folder: Path | None, location: str | None, terminal: Terminal) -> Told:
    folder = _new_folder(folder)
    location = location or str(folder / "komacho.db")
    absolute = location if is_url(location) else str(Path(location).resolve())
    with Ledger(absolute) as ledger:
        if ledger.exists():
            raise Refusal(Message("store.target_exists", ledger=without_password(location)))
        write_examples(folder)
        known: dict[str, object] = {}
        with chdir(folder):
            for chapter, lines in _STORY.items():
                if chapter == "correct":
                    known = {"first": ledger.position(), "self_billed": ledger.search(contracts=["B1"])[0].number}
                if chapter == "cash":
                    owed = [each for each in ledger.balance("K1", on="2025-04-30").documents if each.month < "2025-02"]
                    write_payments(Path(), [(each.number, each.owed) for each in owed if each.owed > 0])
                terminal.announce(Message(f"demo.{chapter}"))
                for line in lines:
                    terminal.type(line.format_map(known), absolute)
        return Told(folder, ledger.position(), ledger.replay().digest)

"""Each parser's sound files, which are those of the tests, and the call that reads one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from random import Random

from adapters.bank.statements import read_statements
from adapters.evidence.bag import write_bag
from adapters.evidence.keys import signing_key
from adapters.evidence.tokens import doubt_about, read_roots, read_token, request_for
from adapters.files.faults import Faults
from adapters.files.templates import template_names
from domain.basics.messages import Message, refuse_if
from fuzz.mutations import members, mutated
from komacho import Ledger, template, verify_bundle
from tests import given
from tests import operator_messages as xml
from tests.adapters import test_files, test_workbooks
from tests.authority import Authority
from tests.forms import SAMPLES
from tests.komacho import test_bank


@dataclass(frozen=True)
class Parser:
    suffix: str
    samples: Callable[[], Sequence[str | bytes]]
    # It may refuse. Any other exception is a failure.
    read: Callable[[Path], Iterable[Message]]
    damage: Callable[[bytes, bytes, Random], bytes] = mutated


def _tables() -> list[str | bytes]:
    hiding = test_files.workbook(test_files.ROWS, prepare=test_workbooks.hide_in_xlsx)
    sparse = test_files.workbook(test_files.ROWS, prepare=lambda sheet, _: sheet.write("K1048576", " "))
    return [*test_files.SAME.values(), *(f"{text}\n" for text in SAMPLES.values()), hiding, sparse]


def _toml() -> list[str | bytes]:
    mapping = 'layout = "logger"\nkind = "meter"\nmeasure = "kW"\n[columns]\ntime = "日時"\n[fixed]\nunit = "G1"\n'
    cases = [path.read_text("utf-8") for path in sorted(given.CASES.rglob("*.toml"))]
    templates = [text for text in map(template, template_names()) if b"\nform = " in text]
    return [mapping, *cases, *templates]


def _bank() -> list[str | bytes]:
    lines = ("060628", 111_167, test_bank.THEIRS), ("060701", -330, "ﾃｽｳﾘﾖｳ", 19)
    return [
        test_bank.statement(*lines),
        test_bank.statement(*lines, end=b""),
        '日付,摘要,摘要内容,支払い金額,預かり金額,差引残高\n2024/6/3,手数料,,330,,5\nR6.6.28,振込,ミホン,,"1,000","1,005"\n',
        "取引日,入出金(円),取引後残高(円),入出金内容\n20240628,1000,1005,ミホン\n20240603,-330,5,手数料\n".encode(
            "cp932"
        ),
        test_files.workbook([["日付", "摘要", "入金", "残高"], [date(2024, 6, 28), "振込", 1000, 1005]]),
    ]


def _xml() -> list[str | bytes]:
    kwh = {1: "1500", 2: "", 48: "0.25"}
    bodies = [xml.fixed(kwh), xml.daily(kwh), xml.daily(kwh, "JP06125"), xml.one_slot(3, 5), xml.plan(kwh)]
    in_zip = test_files.zipped({"a.xml": xml.message(bodies[0], "Shift_JIS").encode("cp932")})
    return [*map(xml.message, bodies), in_zip]


def _bundles() -> list[bytes]:
    for name, text in given.kansai_files().items():
        Path(name).write_text(text, "utf-8")
    with Ledger("issued.db") as ledger:
        ledger.import_files(*given.kansai_files())
        ledger.issue("K1", "2024-04..2024-07", on="2024-08-15")
        ledger.export("K1", "2024-07", "bundle.zip", key_file="key.pem", sources="own")
        ledger.export_several([], "2024-07", "several.zip", key_file="key.pem", sources="own")
    return [Path(name).read_bytes() for name in ("bundle.zip", "several.zip")]


def _replies() -> list[bytes]:
    authority, query = Authority("tsa"), request_for(b"a checkpoint", 1)
    rejecting = Authority("picky", digests="sha512")
    return [authority.answer(query), authority.answer(query, "-token_out"), rejecting.answer(query)]


def _forged(bundle: bytes, other: bytes, rng: Random) -> bytes:
    """Mostly signed afresh, or the damage would never get past the signature."""
    if not rng.randrange(4):
        return mutated(bundle, other, rng)
    payload = {name[5:]: content for name, content in members(bundle).items() if name.startswith("data/")}
    name = rng.choice([name for name in payload if name.endswith((".json", ".jsonl", ".txt", ".csv"))])
    payload[name] = mutated(payload[name], payload[name], rng)
    forged = Path("forged.zip")
    write_bag(forged, {name: [content] for name, content in payload.items()}, {}, signing_key(Path("key.pem")))
    return forged.read_bytes()


def _import(path: Path) -> Iterable[Message]:
    with Ledger("empty.db") as ledger:
        return ledger.import_files(path, dry_run=True).notices


def _read_statement(path: Path) -> Iterable[Message]:
    read_statements([path], date(2024, 9, 1), notices := Faults())
    return notices.messages()


def _verify(path: Path) -> Iterable[Message]:
    checked = verify_bundle(path)
    refuse_if(checked.faults)
    return checked.notices


def _read_reply(path: Path) -> Iterable[Message]:
    doubt = doubt_about(read_token(path.read_bytes(), path.name), read_roots([Path("tsa/root.pem")]))
    return [doubt] if doubt else []


PARSERS = {
    "tables": Parser(".csv", _tables, _import),
    "toml": Parser(".toml", _toml, _import),
    "bank": Parser(".txt", _bank, _read_statement),
    "xml": Parser(".xml", _xml, _import),
    "bundles": Parser(".zip", _bundles, _verify, _forged),
    "stamps": Parser(".tsr", _replies, _read_reply),
}

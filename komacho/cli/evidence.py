from typing import TYPE_CHECKING, Annotated

import typer

from domain.basics.messages import Message, term
from komacho.cli.frame import Commands, Contract, Months, Run
from komacho.commands.evidence import Bundle, PublicKey, verify_bundle
from komacho.commands.integrity import Verified

if TYPE_CHECKING:
    from adapters.evidence.verification import BundleCheck
    from komacho.cli.screen import Screen

commands = Commands("proof")
KeyFile = Annotated[
    str | None, typer.Option(metavar="FILE", help="The signing key. Default: $KOMACHO_KEY, then your own.")
]
Checkpoints = Annotated[list[str] | None, typer.Option(metavar="FILE", help="One that the chain must pass through.")]
RequiredKey = Annotated[str | None, typer.Option(metavar="FINGERPRINT_OR_FILE", help="Refuse any other signer.")]


def _verified(screen: "Screen", result: Verified) -> None:
    screen.notes(result.notices)
    if result.ok:
        screen.say(Message("screen.verified", position=result.position, documents=result.documents), style="bold green")
        screen.say(term("hash"), result.hash, style="dim")


@commands("verify")
def verify(
    run: Run,
    checkpoint: Checkpoints = None,
    key: RequiredKey = None,
) -> None:
    result = run.ledger.verify(*checkpoint or (), key=key)
    run.show(result, _verified)
    run.fail(result.faults)


def bundle_view(screen: "Screen", result: Bundle) -> None:
    screen.notes(result.notices)
    screen.say(
        Message("screen.exported", path=result.file, events=result.events, documents=result.documents), style="bold"
    )
    screen.say(term("key_fingerprint"), result.key_fingerprint)


@commands("export")
def export(
    run: Run,
    contract: Contract,
    months: Months,
    out: Annotated[str, typer.Option(metavar="FILE.zip")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="For whom, or why.")] = "export",
    key_file: KeyFile = None,
) -> None:
    run.show(run.ledger.export(contract, months, out, key_file=key_file, reason=reason), bundle_view)


def bundle_check_view(screen: "Screen", result: "BundleCheck") -> None:
    if result.ok:
        counts = {
            "events": result.events,
            "documents": result.documents,
            "slots": result.slots,
            "position": result.position,
        }
        key = "screen.bundle_holds" if result.recomputed else "screen.bundle_authentic"
        screen.say(
            Message(key, contract=result.contract, first=result.months[0], last=result.months[-1], **counts),
            style="bold green",
        )
    if result.key_fingerprint:
        screen.say(term("key_fingerprint"), result.key_fingerprint)
    screen.notes(result.notices)


@commands("verify-bundle")
def check_bundle(
    run: Run,
    path: Annotated[str, typer.Argument(metavar="FILE.zip")],
    key: RequiredKey = None,
    checkpoint: Checkpoints = None,
) -> None:
    result = verify_bundle(path, *checkpoint or (), key=key)
    run.show(result, bundle_check_view)
    if result.ok and key is None:
        run.tell(Message("screen.check_the_key"))
    run.fail(result.faults)


@commands("checkpoint")
def checkpoint(
    run: Run,
    out: Annotated[str | None, typer.Option(metavar="FILE", help="Default: standard output.")] = None,
    key_file: KeyFile = None,
) -> None:
    result = run.ledger.checkpoint(out, key_file=key_file)
    run.show(result, lambda screen, each: screen.say(Message("screen.wrote", path=out) if out else each.text.strip()))


def _key(screen: "Screen", key: PublicKey) -> None:
    screen.say(term("key_fingerprint"), key.key_fingerprint)
    screen.say(term("signing_key"), key.path)
    screen.say(key.pem.strip())


@commands("key")
def key(run: Run, key_file: KeyFile = None) -> None:
    run.show(run.ledger.public_key(key_file=key_file), _key)

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

import komacho.commands
from domain.basics.messages import Message, Refusal, term
from komacho.cli.frame import Commands, Contract, Contracts, Months, Run

if TYPE_CHECKING:
    from adapters.evidence.verification import BundleCheck
    from komacho.cli.screen import Screen
    from komacho.commands.evidence import Bundle, Bundles, PublicKey
    from komacho.commands.integrity import Verified
    from komacho.commands.stamping import Stamped

commands = Commands("proof")
KeyFile = Annotated[str | None, typer.Option(metavar="FILE")]
Checkpoints = Annotated[list[str] | None, typer.Option(metavar="FILE")]
RequiredKey = Annotated[str | None, typer.Option(metavar="FINGERPRINT_OR_FILE")]
Roots = Annotated[list[str] | None, typer.Option(metavar="FILE")]
Out = Annotated[str, typer.Option(metavar="FILE.zip")]
Reason = Annotated[str, typer.Option(metavar="TEXT")]
OwnSources = Annotated[bool, typer.Option("--sources")]
AllSources = Annotated[bool, typer.Option("--all-sources")]


def _verified(screen: Screen, result: Verified) -> None:
    screen.notes(result.notices)
    if result.ok:
        screen.say(Message("screen.verified", position=result.position, documents=result.documents), style="bold green")
        if result.originals:
            screen.say(Message("evidence.originals_hold", count=result.originals))
        screen.say(term("hash"), result.hash, style="dim")


@commands("verify")
def verify(
    run: Run,
    checkpoint: Checkpoints = None,
    key: RequiredKey = None,
    tsa_root: Roots = None,
) -> None:
    result = run.ledger.verify(*checkpoint or (), key=key, tsa_roots=tsa_root or ())
    run.show(result, _verified)
    run.fail(result.faults)


def _say_if_demo(screen: Screen, demo: bool) -> None:
    screen.notes([Message("store.is_demo")] if demo else [])


def _wrote(screen: Screen, result: Bundle | Bundles, events: int, documents: int) -> None:
    _say_if_demo(screen, result.demo)
    screen.notes(result.notices)
    screen.say(Message("screen.exported", path=result.file, events=events, documents=documents), style="bold")
    if enclosed := sum(1 for each in result.sources if each.path):
        screen.say(Message("evidence.sources_enclosed", count=enclosed, of=len(result.sources)))
    screen.say(term("key_fingerprint"), result.key_fingerprint)


def bundle_view(screen: Screen, result: Bundle) -> None:
    _wrote(screen, result, result.events, result.documents)


def _bundles_view(screen: Screen, result: Bundles) -> None:
    for part in result.parts:
        screen.say(part.folder, part.contract, f"{part.months[0]}..{part.months[-1]}")
    _wrote(screen, result, sum(each.events for each in result.parts), sum(each.documents for each in result.parts))


def _sources(own: bool, every: bool) -> komacho.commands.evidence.Sources:
    if every:
        return "all"
    return "own" if own else "none"


@commands("export")
def export(
    run: Run,
    contract: Contract,
    months: Months,
    out: Out,
    reason: Reason = "export",
    key_file: KeyFile = None,
    sources: OwnSources = False,
    all_sources: AllSources = False,
) -> None:
    which = _sources(sources, all_sources)
    run.show(run.ledger.export(contract, months, out, key_file=key_file, reason=reason, sources=which), bundle_view)


@commands("export-several")
def export_several(
    run: Run,
    months: Months,
    out: Out,
    contracts: Contracts = None,
    reason: Reason = "export",
    key_file: KeyFile = None,
    sources: OwnSources = False,
    all_sources: AllSources = False,
) -> None:
    which = _sources(sources, all_sources)
    made = run.ledger.export_several(contracts or (), months, out, key_file=key_file, reason=reason, sources=which)
    run.show(made, _bundles_view)


def bundle_check_view(screen: Screen, result: BundleCheck) -> None:
    _say_if_demo(screen, result.demo)
    for part in (result.parts or [result]) if result.ok else []:
        counts = {"events": part.events, "documents": part.documents, "slots": part.slots, "position": part.position}
        key = "screen.bundle_holds" if part.recomputed else "screen.bundle_authentic"
        screen.say(
            Message(key, contract=part.contract, first=part.months[0], last=part.months[-1], **counts),
            style="bold green",
        )
    if result.parts:
        screen.say(Message("evidence.all_parts", count=len(result.parts)), style="bold green")
    if enclosed := sum(1 for each in result.sources if each.path):
        screen.say(Message("evidence.sources_hold", count=enclosed, of=len(result.sources)))
    if result.key_fingerprint:
        screen.say(term("key_fingerprint"), result.key_fingerprint)
    screen.notes(result.notices)


@commands("verify-bundle")
def check_bundle(
    run: Run,
    path: Annotated[str, typer.Argument(metavar="ZIP_OR_FOLDER")],
    key: RequiredKey = None,
    checkpoint: Checkpoints = None,
    tsa_root: Roots = None,
) -> None:
    result = komacho.commands.evidence.verify_bundle(path, *checkpoint or (), key=key, tsa_roots=tsa_root or ())
    run.show(result, bundle_check_view)
    if result.ok and key is None:
        run.tell(Message("screen.check_the_key"))
    run.fail(result.faults)


def _stamped(screen: Screen, result: Stamped) -> None:
    screen.say(Message("stamp.recorded" if result.recorded else "stamp.already_recorded"), style="bold")
    screen.notes(result.notices)


def _sign(run: Run, out: str | None, request: str | None, key_file: str | None) -> None:
    result = run.ledger.checkpoint(out, key_file=key_file, request=request)
    run.show(result, lambda screen, each: screen.say(Message("screen.wrote", path=out) if out else each.text.strip()))
    if request:
        run.tell(Message("stamp.send_request", path=request))
    if result.demo:
        run.tell(Message("store.is_demo"))


@commands("checkpoint")
def checkpoint(
    run: Run,
    out: Annotated[str | None, typer.Option(metavar="FILE")] = None,
    key_file: KeyFile = None,
    request: Annotated[str | None, typer.Option(metavar="FILE.tsq")] = None,
    reply: Annotated[str | None, typer.Option(metavar="FILE.tsr")] = None,
    of: Annotated[str | None, typer.Option(metavar="FILE")] = None,
    tsa: Annotated[str | None, typer.Option(metavar="URL")] = None,
    tsa_root: Roots = None,
) -> None:
    if sum(map(bool, (request, reply, tsa))) > 1 or (reply and out):
        raise Refusal(Message("stamp.one_step"))
    if (of and not reply) or (tsa_root and not reply and not tsa):
        raise Refusal(Message("stamp.needs_reply"))
    if reply:
        run.show(run.ledger.record_stamp(reply, checkpoint=of, tsa_roots=tsa_root or (), key_file=key_file), _stamped)
    elif tsa:
        run.show(run.ledger.fetch_stamp(tsa, out, tsa_roots=tsa_root or (), key_file=key_file), _stamped)
    else:
        _sign(run, out, request, key_file)


def _key(screen: Screen, key: PublicKey) -> None:
    screen.say(term("key_fingerprint"), key.key_fingerprint)
    screen.say(term("signing_key"), key.path)
    screen.say(key.pem.strip())


@commands("key")
def key(run: Run, key_file: KeyFile = None) -> None:
    run.show(run.ledger.public_key(key_file=key_file), _key)

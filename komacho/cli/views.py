"""How results that several commands share look on the screen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from domain.basics.messages import Message, term
from domain.basics.workings import cite

if TYPE_CHECKING:
    from domain.events.cash import Carry
    from domain.events.documents import DocumentIssued
    from domain.settlement.sheet import Cap
    from domain.settlement.statement import Statement
    from komacho.cli.screen import Screen
    from komacho.commands.importing import Imported
    from komacho.commands.settling import Issued, Reissued
    from komacho.queries.charges import Statements
    from komacho.queries.imports.values import ChangedValue
    from projections.audit.attribution import Diff
    from projections.settlement.monthly_charges import LineChange

_SHOWN = 20


def some(screen: Screen, messages: Sequence[Message], mark: str = "※", style: str = "yellow") -> None:
    screen.notes(messages[:_SHOWN], mark, style)
    if len(messages) > _SHOWN:
        screen.say(Message("screen.more_in_json", count=len(messages) - _SHOWN))


def caps(screen: Screen, found: Sequence[Cap]) -> None:
    screen.table("unit accrued charged cap left", [(e.unit, e.accrued, e.charged, e.cap, e.left) for e in found])


def statement(screen: Screen, shown: Statement) -> None:
    screen.heading(shown.contract, shown.month, *([] if shown.complete else [term("incomplete")]))
    rows = []
    for document in shown.documents:
        for line in document.lines:
            first = line is document.lines[0]
            about = (
                (term(line.category), f"{screen.word(term(line.payer))} → {screen.word(term(line.payee))}")
                if first
                else ("", "")
            )
            rows.append(
                (
                    *about,
                    term(line.charge),
                    cite(line.article, screen.lang),
                    line.amount,
                    line.business_tax or None,
                    None,
                    None,
                )
            )
        rows.append(("", "", term(document.kind), "", None, None, document.consumption_tax, document.total))
    screen.table("category payer_payee charge article amount business_tax consumption_tax total", rows)
    if shown.complete:
        screen.say(Message("screen.net_total", yen=shown.net_total))
    else:
        screen.say(Message("screen.withheld", categories=[term(each) for each in shown.withheld]), style="red")
    if any(cap.accrued for cap in shown.caps):
        caps(screen, shown.caps)
    if shown.figures:
        screen.say(
            "; ".join(f"{screen.word(each.label)} {screen.word([*each.values.values()])}" for each in shown.figures)
        )
    some(screen, [gap.message for gap in shown.gaps], "✗", "red")
    some(screen, shown.notices)
    if shown.readings:
        screen.say(Message("screen.readings", readings=[f"{k}={v}" for k, v in shown.readings.items()]), style="dim")


def statements(screen: Screen, result: Statements) -> None:
    for each in result.statements:
        statement(screen, each)
    screen.say(Message("screen.as_of", position=result.position), style="dim")


def changed_values(screen: Screen, values: Sequence[ChangedValue]) -> None:
    rows = [
        (term(e.change), term(e.kind), e.subject, e.key, field.label, field.old, field.new, e.file, e.row)
        for e in values
        for field in e.lines
    ]
    screen.table("outcome kind subject key columns old new file row", rows)


def imported(screen: Screen, result: Imported) -> None:
    files = [
        (
            e.file,
            e.form,
            [term(kind) for kind in e.kinds],
            e.layout,
            e.rows,
            [f"{a} → {b}" for a, b in e.columns.items() if a != b and result.dry_run],
        )
        for e in result.files
    ]
    screen.table("file form kind layout rows columns", files if result.dry_run else files[: 2 * _SHOWN])
    screen.say()
    changes = [(term(e.kind), e.added, e.corrected, e.withdrawn, e.unchanged) for e in result.changes]
    screen.table("kind added corrected withdrawn unchanged", changes)
    shown = [each for each in result.values if each.change != "added"][: 100 if result.dry_run else _SHOWN]
    in_all = result.in_all
    if shown:
        screen.heading(term("corrections"))
        changed_values(screen, shown)
        if rest := in_all.corrected + in_all.withdrawn - len(shown):
            screen.say(Message("ledger.and_more", count=rest))
    if result.kept:
        screen.heading(Message("screen.kept"))
        screen.table("kind subject key position", [(term(e.kind), e.subject, e.key, e.position) for e in result.kept])
    screen.notes([*result.doubts, *result.notices])
    for each in result.stale:
        key = "screen.would_go_stale" if result.dry_run else "ledger.stale"
        screen.notes([Message(key, contract=each.contract, month=each.month)], "!")
    counts = {"added": in_all.added, "corrected": in_all.corrected, "withdrawn": in_all.withdrawn}
    if result.dry_run:
        screen.say(Message("importing.would_change", **counts), style="bold")
    elif result.recorded:
        at = Message("importing.ledger_at", position=result.position)
        screen.say(Message("importing.changed", **counts), at, style="bold")
    else:
        screen.say(Message("screen.nothing_new", position=result.position), style="bold")


def _taxed(charge: str) -> Message:
    return term(charge) if charge == "consumption_tax" else Message("screen.with_business_tax", charge=term(charge))


def line_changes(screen: Screen, lines: Sequence[LineChange]) -> None:
    rows = [(e.month, term(e.category), term(e.payer), _taxed(e.charge), e.before, e.after, e.yen) for e in lines]
    screen.table("month category payer charge before after effect", rows)


def diff(screen: Screen, result: Diff) -> None:
    start = term("as_issued") if result.from_position is None else f"#{result.from_position}"
    screen.heading(result.contract, f"{screen.word(start)} → #{result.to_position}")
    screen.say(Message("screen.difference", before=result.before, after=result.after, yen=result.difference))
    line_changes(screen, result.lines)
    if result.causes:
        screen.heading(term("causes"))
    for cause in result.causes:
        screen.say(f"{cause.yen:+,}".rjust(14), cause.what, style="bold")
        places = [f"#{position}" for position in cause.positions[:8]] + ["…"] * (len(cause.positions) > 8)
        if cause.positions:
            screen.say(" " * 14, *places, *cause.files, cause.recorded_at, cause.actor, cause.reason, style="dim")
        if cause.indirect:
            screen.say(" " * 14, Message("screen.indirect", months=cause.indirect))
    screen.notes(result.mendings)
    screen.notes([] if result.complete else [Message("screen.diff_incomplete")])


def _documents(screen: Screen, documents: Sequence[DocumentIssued], carried: Sequence[Carry], dry_run: bool) -> None:
    rows = [
        (
            e.number,
            e.replaces,
            e.contract,
            e.month,
            term(e.category),
            term(e.payer),
            e.previous_total if e.reason else None,
            e.total,
            e.difference if e.reason else None,
            e.due_on,
        )
        for e in documents
    ]
    screen.table("number replaces contract month category payer before total difference due_on", rows)
    screen.notes(Message("screen.carried", yen=each.yen, number=each.number, to=each.carried_to) for each in carried)
    screen.say(Message("screen.would_issue" if dry_run else "screen.issued", count=len(documents)), style="bold")


def issued(screen: Screen, result: Issued) -> None:
    screen.notes(result.notices)
    _documents(screen, result.issued, result.carried, result.dry_run)


def reissued(screen: Screen, result: Reissued) -> None:
    screen.notes(result.notices)
    for each in result.attribution:
        diff(screen, each)
        screen.say()
    _documents(screen, result.reissued, result.carried, result.dry_run)
    if result.digest:
        screen.say(term("digest"), result.digest)

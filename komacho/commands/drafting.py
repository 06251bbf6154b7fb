"""One document as an issue would give it, to read before issuing."""

from domain.basics.messages import Message, Refusal
from komacho.arguments import Day, day_of
from komacho.commands.settling import issue
from komacho.queries.documents import Format, rendered
from komacho.session import Session
from projections.invoices.papers import paper_of


def draft(
    session: Session, contract: str, month: str, category: str | None, payer: str | None, on: Day | None, format: Format
) -> bytes:
    rehearsed = issue(session, contract, month, day_of(on), category, dry_run=True, unchanged_since=None)
    found = [each for each in rehearsed.issued if payer in (None, each.payer)]
    if not found:
        raise Refusal(Message("paper.nothing_to_draft", months=month))
    if len(found) > 1:
        raise Refusal(Message("paper.several_drafts", count=len(found)))
    facts = session.facts()
    return rendered(facts, paper_of(facts, found[0], is_draft=True), format)

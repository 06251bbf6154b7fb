"""The two pages of a bundle: index.html, which explains, and data/report.html, which has every step."""

from datetime import datetime
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from adapters.evidence.checkpoint import Checkpoint
from adapters.evidence.enclosures import Enclosures
from adapters.evidence.presentation import approvals, cap_uses, changes, reasons, wording
from adapters.files.clauses.labels import answer_of, question_of
from adapters.store.demo import is_demo
from domain.basics.exact import show, truncate
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import JST
from domain.basics.workings import cite
from projections.audit.evidence import Evidence
from projections.facts.log import log_entry
from projections.settlement.explanation import step_of


# With the context, since Jinja would otherwise word a constant message as it compiles, in English.
@pass_context
def _said(_: Context, value: Any) -> Any:
    if isinstance(value, Message):
        return value.text("ja")
    return "" if value is None else value


def _page(name: str, evidence: Evidence, checkpoint: Checkpoint, **values: object) -> bytes:
    pages = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_said,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters.update(
        yen=show,
        whole=truncate,
        signed=lambda yen: f"{yen:+,}" if yen else "0",
        term=term,
        named=lambda charge: wording.charge_name(evidence.contract.form, charge),
        cite=lambda article: cite(article, "ja"),
        month=wording.month_name,
        some=lambda names: wording.some_of([verbatim(name) for name in names]),
        months=wording.months_name,
        day=wording.day_name,
        moment=wording.moment_name,
        question=question_of,
        answer=answer_of,
        jst=lambda moment: f"{moment.astimezone(JST):%Y-%m-%d %H:%M:%S}",
        what=lambda each: log_entry(each).what,
        steps=step_of,
    )
    pages.globals.update(
        _=Message,
        evidence=evidence,
        contract=evidence.contract,
        checkpoint=checkpoint,
        is_demo=is_demo(checkpoint.ledger_id),
        reasons=reasons,
        changes=changes,
        approvals=approvals,
        **values,
    )
    return pages.get_template(name).render().encode()


def report_page(evidence: Evidence, checkpoint: Checkpoint) -> bytes:
    return _page("report.html", evidence, checkpoint)


def front_page(evidence: Evidence, checkpoint: Checkpoint, enclosures: Enclosures) -> bytes:
    spells = cap_uses.spells_of(evidence)
    return _page(
        "front.html",
        evidence,
        checkpoint,
        enclosures=enclosures,
        signed_at=datetime.fromisoformat(checkpoint.signed_at),
        uses={year.unit: cap_uses.cap_uses(year, spells) for year in evidence.caps},
    )

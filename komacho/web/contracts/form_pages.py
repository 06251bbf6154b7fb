"""The forms: their list, and one with its numbers, against another, or as a file to copy."""

from fastapi import APIRouter, Response

from adapters.files.clauses.form_values import FormRow
from adapters.files.clauses.labels import path_of
from domain.basics.messages import Message, Refusal, verbatim
from domain.basics.names import fold_id, suggestion
from domain.basics.workings import cite
from komacho.queries.forms import FullForm, ListedForm
from komacho.web.closing.looking_back import moments_for
from komacho.web.contracts.pages import contracts_seen
from komacho.web.visit import Visit, Visitor, download, given

router = APIRouter()


def forms_seen(visit: Visit, as_of: str | None) -> list[ListedForm]:
    """An account that is limited to some contracts sees the built-in forms, and those of its contracts."""
    listed = visit.ledger.forms(as_of=as_of)
    if not visit.is_limited:
        return listed
    own = {each.form for each in contracts_seen(visit, as_of)}
    return [each for each in listed if each.based_on is None or each.form_id in own]


def form_seen(visit: Visit, name: str, against: str | None, as_of: str | None) -> FullForm:
    seen = {each.form_id for each in forms_seen(visit, as_of)}
    for asked in (each for each in (name, against) if each is not None and fold_id(each) not in seen):
        raise Refusal(Message("form.not_found", form=asked, hint=suggestion(asked, seen)))
    return visit.ledger.form(name, against=against, as_of=as_of)


@router.get("/forms")
def forms(visit: Visitor) -> Response:
    listed = forms_seen(visit, None)
    titles = {each.form_id: each.title for each in listed}
    if visit.wants_xlsx:
        rows = ((each.form_id, each.title, each.based_on) for each in listed)
        return visit.workbook(Message("form_page.list"), "contract_form form_title form_base", rows)
    return visit.page("contracts/forms", forms=listed, titles=titles)


def _differing(form: FullForm, other: FullForm) -> list[tuple[Message, Message | None, Message | None]]:
    titles = {row.key: row.title for row in (*other.rows, *form.rows)}
    ours, theirs = ({row.key: row.value for row in each.rows} for each in (form, other))
    return [(titles[each.key], ours.get(each.key), theirs.get(each.key)) for each in form.differences]


@router.get("/form")
def form(visit: Visitor, name: str, against: str = "", as_of: str = "") -> Response:
    found = form_seen(visit, name, given(against), given(as_of))
    if visit.wants_xlsx:
        rows = ((row.title, row.value, cite(row.article, visit.lang)) for row in found.rows)
        return visit.workbook(verbatim(found.form_id), "term_item value article", rows)
    other = visit.ledger.form(found.against, as_of=given(as_of)) if found.against else None
    tables: dict[Message, list[FormRow]] = {}
    for row in found.rows:
        tables.setdefault(path_of(row.place) if row.place else Message("form_page.general"), []).append(row)
    return visit.page(
        "contracts/form",
        form=found,
        tables=tables,
        other=other,
        differing=_differing(found, other) if other else [],
        titles={each.form_id: each.caption for each in forms_seen(visit, given(as_of))},
        as_of=as_of,
        when=moments_for(visit, as_of) if given(as_of) else None,
    )


@router.get("/form/file")
def form_file(visit: Visitor, name: str, as_of: str = "") -> Response:
    found = form_seen(visit, name, None, given(as_of))
    return download(found.text.encode(), f"{found.form_id}.toml")

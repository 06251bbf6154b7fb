"""One party's journal, and the names of its accounts."""

from collections.abc import Sequence
from datetime import timedelta

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, term
from domain.basics.time import Month
from komacho.arguments import day_of
from komacho.queries.books import JOURNAL_COLUMNS, Encoding, Journal, JournalFormat, booking_rows
from komacho.web.cash.forms import Texts
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor, given
from komacho.web.visit import download as as_download

router = APIRouter()
_MOST_ROWS = 300
_NAME_FIELD = "name_of_"


@router.get("/journal")
def journal(
    visit: Visitor,
    party: str = "",
    contract: str = "",
    start: str | None = None,
    end: str | None = None,
    package: JournalFormat = "plain",
    encoding: Encoding = "utf-8",
    download: str = "",
) -> Response:
    """At first it offers last month."""
    ledger, names, found = visit.ledger, visit.contracts(contract), list[Journal]()
    if start is None and end is None:
        last_month = Month.of(day_of(None).replace(day=1) - timedelta(days=1))
        start, end = str(last_month.first_day), str(last_month.last_day)
    first, last = given(start), given(end)
    with visit.attempt() as faults:
        if party and names and download == "csv":
            content = ledger.journal_file(
                party, *names, format=package, start=first, end=last, encoding=encoding, lang=visit.lang
            )
            return as_download(content, f"journal_{package}_{day_of(last)}.csv")
        if party and names:
            found.append(ledger.journal(party, *names, start=first, end=last))
    if found and visit.wants_xlsx:
        rows = booking_rows(found[0].bookings, visit.lang)
        dated = [(each.on, *row[1:]) for each, row in zip(found[0].bookings, rows, strict=True)]
        return visit.workbook(Message("money.journal_of", party=term(party)), JOURNAL_COLUMNS, dated)
    return visit.page(
        "cash/journal",
        400 if faults else 200,
        asked={"party": party, "start": start, "end": end, "package": package, "encoding": encoding},
        parties=ledger.parties(*visit.contracts()) if names else [],
        journal=found[0] if found else None,
        most=_MOST_ROWS,
        faults=faults,
    )


def _names_page(visit: Visit, party: str, back: str, typed: dict[str, str], faults: Sequence[Message] = ()) -> Response:
    names = visit.writer().account_names(party)
    values = {"names": names, "typed": typed, "back": back, "prefix": _NAME_FIELD, "faults": faults}
    return visit.page("cash/account_names", 400 if faults else 200, **values)


@router.get("/account-names")
def account_names(visit: Visitor, party: str, back: str = "") -> Response:
    """`back` is the query of the journal that led here."""
    return _names_page(visit, party, back, {})


@router.post("/account-names")
def name_accounts(visit: Clerk, texts: Texts, party: Field, back: Field = "") -> Response:
    typed = {name.removeprefix(_NAME_FIELD): text for name, text in texts.items() if name.startswith(_NAME_FIELD)}
    with visit.attempt() as faults:
        visit.ledger.name_accounts(party, typed)
        visit.tell(Message("money.names_kept"))
        return RedirectResponse(f"/journal?{back}" if back else link("/journal", party=party), 303)
    return _names_page(visit, party, back, typed, faults)

"""What happens in the demo, and when."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from domain.basics.time import JST, Month
from komacho.demo.examples import FACT_MONTHS, payments_file, write_payments
from komacho.ledger import Ledger

_JULY, _FEBRUARY = Month("2024-07"), Month("2025-02")
_SATURDAY = 5


class Scene(NamedTuple):
    at: datetime
    chapter: str
    # {self_billed} is the number of B1's first document.
    lines: list[str]
    # What the line of a routine scene does. It is not typed, which would open the ledger anew each time.
    routine: Callable[[Ledger], object] | None = None


def _on(day: str, chapter: str, *lines: str, hour: int = 10) -> Scene:
    return Scene(datetime.combine(date.fromisoformat(day), time(hour), JST), chapter, list(lines))


def _weekday_by(day: date) -> date:
    while day.weekday() >= _SATURDAY:
        day -= timedelta(days=1)
    return day


def _routine(day: str, hour: int, line: str, deed: Callable[[Ledger], object]) -> Scene:
    return _on(day, "routine", line, hour=hour)._replace(routine=deed)


def _pay(ledger: Ledger, month: Month, day: str) -> None:
    """The file is written only now, when the documents have their numbers."""
    documents = ledger.balance("K1", on=day).documents
    write_payments(month, date.fromisoformat(day), [(each.number, each.owed) for each in documents if each.owed > 0])
    ledger.import_files(payments_file(month))


def _closing(month: Month) -> Iterator[Scene]:
    """A month of K1. July is told in full, and February is left unpaid for the dispute."""
    read, issued, paid = (str(_weekday_by(month.shifted(1).day(day))) for day in (8, 10, 27))
    facts, issue = f"1-facts/{month}", f"issue K1 {month} --on {issued}"
    if month == _JULY:
        yield _on(read, "facts", f"import {facts}")
        yield _on(issued, "statement", f"statement K1 {month}", issue, hour=14)
    else:
        if month in FACT_MONTHS:
            yield _routine(read, 9, f"import {facts}", lambda ledger: ledger.import_files(facts))
        yield _routine(issued, 14, issue, lambda ledger: ledger.issue("K1", month, on=issued))
    if month != _FEBRUARY:
        yield _routine(paid, 16, f"import {payments_file(month)}", lambda ledger: _pay(ledger, month, paid))


_CHAPTERS = [
    _on("2024-03-25", "import", "import 1-facts/K1.toml 1-facts/B1.toml 1-facts/prices.csv"),
    _on(
        "2024-09-13",
        "papers",
        "issue B1 2024-07 --on 2024-09-13",
        "render --months 2024-07 --out documents",
    ),
    _on("2024-10-04", "cash", "pay {self_billed} --on 2024-10-04"),
    _on("2025-02-07", "tender", "import 3-tender/R1.toml 3-tender/bids.csv", "auction R1 --on 2025-02-07"),
    _on("2025-02-12", "award", "award confirm R1 A --on 2025-02-12"),
    _on("2025-03-31", "issue", "status K1"),
    _on("2025-04-18", "correct", "import 2-correction --reason 計量値の訂正"),
    _on("2025-04-21", "recalc", "recalc K1 --on 2025-04-21 --reason 7月23日の計量値の訂正"),
    _on(
        "2025-04-22",
        "replay",
        "statement K1 2025-02 --as-of 2025-03-31",
        "explain K1 2025-02 --category penalty --depth 3",
    ),
    _on("2025-05-02", "delivery", "import 3-tender/fuel.csv", "statement R1-A 2025-04"),
    _on("2026-09-08", "market", "import 5-market", "statement M1 2026-08"),
    _on(
        "2026-10-14",
        "one_sum",
        "issue M1 2026-08 --on 2026-10-14",
        "settlement M1 2026-08 --out documents/settlement.pdf",
    ),
]
_PROOF = [
    "export K1 2025-02 --out evidence.zip --key-file demo-key.pem",
    "verify-bundle evidence.zip",
    "verify",
    "replay",
]


def scenes() -> list[Scene]:
    """In the order of time. The evidence is made today, as its signature says."""
    months = (scene for month in Month("2024-04").through(_FEBRUARY) for scene in _closing(month))
    return [*sorted([*_CHAPTERS, *months]), Scene(datetime.now(JST), "prove", _PROOF)]

"""The worksheet on which a form's rules write one month."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Unpack

import numpy as np

from domain.basics.exact import Ints
from domain.basics.messages import Message, term
from domain.basics.source import Source
from domain.basics.time import Month, day_slots, slot_at, slot_day, slot_start
from domain.basics.workings import Place, Working, not_applied, summed
from domain.settlement.form import Form
from domain.settlement.series import Series


@dataclass(frozen=True)
class Gap:
    """A run of slots for which a rule needs a value that the ledger lacks. `end` is exclusive."""

    kind: str
    subject: str
    site: str | None
    start: datetime
    end: datetime
    slots: int

    @property
    def message(self) -> Message:
        subject = f"{self.subject} / {self.site}" if self.site else self.subject
        return Message(
            "rule.gap", kind=term(self.kind), subject=subject, start=self.start, end=self.end, slots=self.slots
        )


def slot_ranges(slots: Sequence[int] | Ints) -> list[range]:
    ordered = np.unique(slots)
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return [range(int(run[0]), int(run[-1]) + 1) for run in runs if len(run)]


class Findings:
    """What a rule met on its way: missing values, oddities, and things that did not count."""

    def __init__(self) -> None:
        self.missing: defaultdict[tuple[str, str, str | None], list[Ints]] = defaultdict(list)
        self.looks_ahead: list[LookAhead] = []
        self.notices: list[Message] = []
        self.remarks: list[Working] = []

    def gap(self, kind: str, subject: str, slots: Sequence[int] | Ints, site: str | None = None) -> None:
        if len(slots):
            self.missing[kind, subject, site].append(np.asarray(slots))

    def foresee(self, look: "LookAhead") -> None:
        """A gap hides what a rule would have needed next, such as the price of a slot that has no meter.

        `look` notes those gaps. It runs only if someone asks, so no figure and no evidence rests on what it reads.
        """
        self.looks_ahead.append(look)

    def require(self, series: Series, kind: str, subject: str, indexes: Ints, site: str | None = None) -> bool:
        """Notes a gap at each of these slots of the month (0 is its first) that the series lacks."""
        lacking = indexes[~series.known[indexes]]
        self.gap(kind, subject, lacking + series.month.slots.start, site)
        return not len(lacking)

    def require_form(self, form: Form, slots: range, *keys: str) -> bool:
        """Notes a gap at those of the slots that come before the first date of one of these values of the form."""
        lacking = form.lacking(slot_day(slots.start), *keys) if form.dating.first_days else []
        for key in lacking:
            before = range(slots.start, min(slots.stop, day_slots(form.dating.first_days[key]).start))
            self.gap("form_value", form.name, before, key)
        return not lacking

    def pass_over(self, why: Message, article: str, *sources: Source, **place: Unpack[Place]) -> None:
        """Something recorded did not count: the statement notices it, and the explanation shows it."""
        self.notices.append(why)
        self.remarks.append(not_applied(why, article, *sources, **place))

    def take_gaps(self, other: "Findings") -> None:
        for key, slots in other.missing.items():
            self.missing[key].extend(slots)
        self.looks_ahead += other.looks_ahead

    def take(self, other: "Findings") -> None:
        self.take_gaps(other)
        self.notices.extend(other.notices)
        self.remarks.extend(other.remarks)

    def gaps(self) -> list[Gap]:
        return [
            Gap(kind, subject, site, slot_start(run.start), slot_start(run.stop), len(run))
            for (kind, subject, site), slots in self.missing.items()
            for run in slot_ranges(np.concatenate(slots))
        ]


LookAhead = Callable[[Findings], None]


def foreseen_gaps(looks: Iterable[LookAhead], known: Iterable[Gap]) -> list[Gap]:
    """Without the slots that are gaps already."""
    ahead = Findings()
    for look in looks:
        look(ahead)
    already = defaultdict(list)
    for gap in known:
        already[gap.kind, gap.subject, gap.site].append(np.arange(gap.slots) + slot_at(gap.start))
    for key in already.keys() & ahead.missing.keys():
        ahead.missing[key] = [np.setdiff1d(np.concatenate(ahead.missing[key]), np.concatenate(already[key]))]
    return ahead.gaps()


@dataclass(frozen=True)
class Charge:
    """A line before truncation and tax. `business_tax` is given only where the usual rule does not apply."""

    category: str
    charge: str
    payer: str
    payee: str
    working: Working
    business_tax: Working | None = None


@dataclass(frozen=True)
class Cap:
    """A year's penalties through one month, against their limit."""

    unit: str | None
    accrued: int
    charged: int
    cap: int

    @property
    def left(self) -> int:
        """An amendment can lower the cap below what was charged."""
        return max(0, self.cap - self.charged)


class Sheet(Findings):
    def __init__(self, form: Form, answers: Mapping[str, str], month: Month) -> None:
        super().__init__()
        self.form = form
        self._answers = answers
        self.month = month
        self.charges: list[Charge] = []
        self.readings: dict[str, str] = {}
        self.caps: list[Cap] = []
        # Unit prices, quantities and the like: no yen of their own, but a reader needs them.
        self.figures: list[Working] = []
        # Categories that a gap leaves unknown. Their lines are withheld, not shown too low.
        self.withheld: set[str] = set()

    def reading(self, name: str) -> str:
        self.readings[name] = self._answers[name]
        return self.readings[name]

    def depends_on(self, findings: Findings, *categories: str) -> None:
        self.take(findings)
        if findings.missing:
            self.withheld.update(categories)

    def charge(
        self, category: str, charge: str, payer: str, parts: Iterable[Working], rule: str = "", payee: str = ""
    ) -> None:
        working = summed(term(charge), list(parts), article=self.form.article(rule or charge))
        self.charges.append(Charge(category, charge, payer, payee or self.form.other_party(payer), working))

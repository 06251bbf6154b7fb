"""アセスメントⅠ and Ⅱ of a resource's awarded slots, and their penalties (art. 39 to 41)."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.basics.messages import Message, term, verbatim
from domain.basics.source import Source
from domain.basics.time import slot_start
from domain.basics.workings import Quantity, Working, at_slot, by_day, formula, summed
from domain.eprx.awards import Awarded, Priced
from domain.eprx.events import Assessment
from domain.eprx.forms import MarketForm
from domain.events.base import Recorded
from domain.settlement.deviation import Movement
from domain.settlement.sheet import Findings


def whole_kw(kw: Decimal) -> int:
    """Art. 50(2)."""
    return int(kw.to_integral_value(ROUND_HALF_UP))


class Assessed(NamedTuple):
    """An awarded slot with its assessment."""

    slot: int
    stack: Sequence[Priced]
    recorded: Recorded[Assessment]

    @property
    def suppliable_kw(self) -> int:
        return whole_kw(self.recorded.event.suppliable_kw)

    @property
    def held_kw(self) -> int:
        return sum(each.award.event.held_kw for each in self.stack)

    @property
    def products(self) -> set[str]:
        return {each.award.event.product for each in self.stack}

    @property
    def sources(self) -> list[Source]:
        return [*(each.award.source for each in self.stack), self.recorded.source]

    def met(self) -> Iterator[tuple[Priced, int]]:
        """The cheapest award is served first, and takes its whole kW from what is left for the next."""
        left = self.suppliable_kw
        for priced in self.stack:
            held = priced.award.event.held_kw
            yield priced, max(0, min(held, left))
            left -= held


def assessed_slots(awarded: Awarded, assessments: Sequence[Recorded[Assessment]], findings: Findings) -> list[Assessed]:
    by_slot = {each.event.slot_index: each for each in assessments}
    findings.gap(Assessment.TYPE, awarded.unit, [slot for slot in awarded.by_slot if slot not in by_slot])
    return [Assessed(slot, stack, by_slot[slot]) for slot, stack in awarded.by_slot.items() if slot in by_slot]


class Term(NamedTuple):
    """Price × kW × multiplier."""

    priced: Priced
    kw: int
    multiplier: Fraction

    @property
    def yen(self) -> Fraction:
        return self.priced.price * self.kw * self.multiplier

    @property
    def written(self) -> str:
        return self.priced.written + formula(" × {} kW × {}", self.kw, self.multiplier)


class Penalty:
    def __init__(
        self, form: MarketForm, unit: str, slots: Sequence[Assessed], movement: Movement, findings: Findings
    ) -> None:
        self._form, self._rules, self._unit, self._movement = form, form.penalties, unit, movement
        self._slots = slots
        self.failed = self._failures(findings)

    def _failures(self, findings: Findings) -> list[Assessed]:
        """The operator's own verdict stands. Without one, only 三次調整力② can be judged from half-hour values."""
        open_slots = [each for each in self._slots if each.recorded.event.followed is None]
        judged = {
            each.slot for each in open_slots if each.products == {"tertiary_2"} and self._ordered_kw(each) is not None
        }
        findings.gap("assessment_2", self._unit, [each.slot for each in open_slots if each.slot not in judged])
        metered = set(self._movement.known_slots(findings, sorted(judged)))
        return [
            each
            for each in self._slots
            if each.recorded.event.followed == "fail" or (each.slot in metered and self._strays(each))
        ]

    @staticmethod
    def _ordered_kw(assessed: Assessed) -> int | None:
        ordered = assessed.recorded.event.ordered_kw
        return None if ordered is None else whole_kw(ordered)

    def _strays(self, assessed: Assessed) -> bool:
        ordered = self._ordered_kw(assessed)
        assert ordered is not None
        return abs(2 * self._movement.rounded_kwh(assessed.slot) - ordered) > self._rules.tolerance * assessed.held_kw

    def _short_terms(self, assessed: Assessed) -> list[Term]:
        rules, terms = self._rules, []
        multiplier = rules.grid_multiplier if assessed.recorded.event.grid else rules.multiplier
        for priced, met in assessed.met():
            award = priced.award.event
            terms.append(Term(priced, award.held_kw - met, multiplier))
            terms.append(Term(priced, award.unreplaced_kw, rules.test_multiplier if award.test else multiplier))
        return [each for each in terms if each.kw]

    def _unfollowed_terms(self, assessed: Assessed) -> list[Term]:
        return [Term(priced, met, self._rules.unfollowed_multiplier) for priced, met in assessed.met() if met]

    def _step(self, rule: str, assessed: Assessed, terms: Sequence[Term]) -> Working:
        values = {"suppliable_kw": assessed.suppliable_kw, "held_kw": assessed.held_kw}
        written, sources, ordered = " + ".join(each.written for each in terms), assessed.sources, None
        if rule == "assessment_2" and assessed.recorded.event.followed is None:
            ordered = self._ordered_kw(assessed)
        if ordered is not None:
            kwh = self._movement.rounded_kwh(assessed.slot)
            values |= {"ordered_kw": ordered, "adjustment_kwh": kwh}
            test = formula("|2 × {} − {}| > {} × {}", kwh, ordered, self._rules.tolerance, assessed.held_kw)
            written, sources = f"{test}; {written}", sources + self._movement.sources(assessed.slot)
        yen, article = sum(each.yen for each in terms), self._form.article(rule)
        return at_slot(assessed.slot, yen, self._unit, article=article, formula=written, sources=sources, values=values)

    def _part(self, rule: str, slots: Sequence[Assessed], terms_of: Callable[[Assessed], list[Term]]) -> Working:
        def days() -> list[Working]:
            return by_day(self._step(rule, each, terms) for each in slots if (terms := terms_of(each)))

        terms = [each for assessed in slots for each in terms_of(assessed)]
        yen, kw = sum(each.yen for each in terms), sum(each.kw for each in terms)
        quantities = [Quantity(rule, kw, "kW_slots", None, yen)]
        return Working(term(rule), yen, self._form.article(rule), unit=self._unit, detail=days, quantities=quantities)

    def working(self) -> Working:
        short = self._part("assessment_1", self._slots, self._short_terms)
        unfollowed = self._part("assessment_2", self.failed, self._unfollowed_terms)
        return summed(verbatim(self._unit), [part for part in (short, unfollowed) if part.yen], unit=self._unit)


def _counted_against(products: set[str]) -> str:
    """Art. 41.2(1): 三次調整力② beside one other product counts as that one, and any other mix as composite."""
    others = products - {"tertiary_2"} or products
    return others.pop() if len(others) == 1 else "composite"


def failure_notices(form: MarketForm, unit: str, failed: Sequence[Assessed]) -> Iterator[Message]:
    limit, by_product = form.penalties.failures_to_stop, defaultdict(list)
    for each in failed:
        by_product[_counted_against(each.products)].append(each.slot)
    for product, slots in by_product.items():
        if len(slots) >= limit:
            at, article = slot_start(slots[limit - 1]), form.article("failures")
            yield Message(
                "rule.failures", unit=unit, product=term(product), count=len(slots), limit=limit, at=at, article=article
            )

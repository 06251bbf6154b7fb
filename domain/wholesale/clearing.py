"""約定処理: pay-as-bid clearing of a round's three pools (§9(3))."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import Literal

from domain.basics.names import fold_id
from domain.settlement.calendar import Calendar
from domain.wholesale.auction import Auction, Award, Bid
from domain.wholesale.bids import annual_kwh
from domain.wholesale.forms import WholesaleForm
from domain.wholesale.products import BUYER_SHAPED, CARRY_CERTIFICATES, CERTIFICATES, LOW_UTILISATION


@dataclass(eq=False)
class _Entry:
    bid: Bid
    # What is bid for, in kW or for certificates in kWh; the kWh and limited kW that each unit of it brings.
    size: int
    step: int
    kwh_each: Fraction
    kw_each: Fraction
    bid_kwh: int
    awarded: int = 0
    why: list[str] = field(default_factory=list)

    @property
    def kwh(self) -> int:
        return int(self.awarded * self.kwh_each)

    @property
    def outcome(self) -> Literal["won", "cut", "lost"]:
        if not self.awarded:
            return "lost"
        return "cut" if self.why else "won"

    @property
    def premium(self) -> Fraction:
        return Fraction(self.bid.bid_yen) - Fraction(self.bid.offered_yen)


@dataclass(eq=False)
class _Limit:
    name: str
    left: Fraction
    products: Collection[str] | None = None
    in_kw: bool = False
    reached: bool = False

    def governs(self, entry: _Entry) -> bool:
        return self.products is None or entry.bid.product in self.products


class Clearing:
    """`pattern_unit` gives the greatest kWh of which every slot of a bid's pattern is a multiple."""

    def __init__(
        self, form: WholesaleForm, auction: Auction, calendar: Calendar, pattern_unit: Callable[[str], Fraction]
    ) -> None:
        self._auction, self._tender, self._calendar, self._pattern_unit = auction, form.tender, calendar, pattern_unit
        self._year = auction.fiscal_year or form.fiscal_year
        self._readings = {
            name: auction.readings.get(name, offered[0]) for name, offered in form.auction_readings.items()
        }

    def awards(self, bids: Sequence[Bid]) -> tuple[Award, ...]:
        auction = self._auction
        entries = [self._entry(bid) for bid in sorted(bids, key=lambda bid: bid.bid_id)]
        valid = [entry for entry in entries if not entry.why]
        linked = [entry for entry in valid if entry.bid.product == "base_market"]
        self._pool(linked, [_Limit("market_linked_kwh", Fraction(auction.market_linked_kwh))])
        self._pool(
            [entry for entry in valid if entry.bid.product not in CERTIFICATES | {"base_market"}],
            [
                _Limit("low_utilisation_kw", Fraction(auction.low_utilisation_kw), LOW_UTILISATION, in_kw=True),
                _Limit("buyer_shaped_kwh", Fraction(auction.buyer_shaped_kwh), BUYER_SHAPED),
                _Limit("total_kwh", Fraction(max(0, auction.total_kwh - sum(entry.kwh for entry in linked)))),
            ],
        )
        _fit_certificates_to_power(valid)
        for product, kwh in (
            ("certificate_renewable", auction.certificate_renewable_kwh),
            ("certificate_unspecified", auction.certificate_unspecified_kwh),
        ):
            limit = _Limit(f"{product}_kwh", Fraction(kwh))
            self._pool([entry for entry in valid if entry.bid.product == product and entry.size], [limit])
        return tuple(map(_award, entries))

    def _entry(self, bid: Bid) -> _Entry:
        kwh, kw = annual_kwh(self._tender, bid, self._year, self._calendar), bid.kw or 0
        if bid.product in CERTIFICATES:
            entry = _Entry(bid, int(kwh), 1, Fraction(1), Fraction(0), int(kwh))
        else:
            pattern, by_peak = self._tender.buyer_patterns.get(bid.product), self._readings["low_utilisation_basis"]
            kw_each = pattern.peak_ratio if pattern and by_peak == "peak_kw" else Fraction(1)
            entry = _Entry(bid, kw, self._tender.trade_unit_kw[bid.product], kwh / kw, kw_each, int(kwh))
        single = Fraction(bid.bid_yen) + (sum(bid.monthly_kw) or 12 * kw) * Fraction(bid.basic_yen or 0) / kwh
        if bid.submitted_at > self._auction.closes_at:
            entry.why.append("late")
        elif (floor := self._auction.floors.get(bid.product)) is not None and single < Fraction(floor):
            entry.why.append("below_floor")
        return entry

    def _pool(self, entries: list[_Entry], limits: list[_Limit]) -> None:
        for _, equals in groupby(sorted(entries, key=lambda entry: -entry.premium), lambda entry: entry.premium):
            group = []
            for entry in equals:
                if closed := [limit.name for limit in limits if limit.reached and limit.governs(entry)]:
                    entry.why.append(f"{closed[0]}_reached")
                else:
                    group.append(entry)
            for limit in self._group(group, limits):
                limit.reached = True
            for limit in limits:
                governed = filter(limit.governs, group)
                limit.left -= sum(entry.awarded * entry.kw_each if limit.in_kw else entry.kwh for entry in governed)

    def _group(self, group: list[_Entry], limits: list[_Limit]) -> list[_Limit]:
        """Awards bids of one premium, and returns the limits that its last clearing reached."""
        while True:
            sizes, reached = {entry: Fraction(entry.size) for entry in group}, []
            for limit in limits:
                governed = list(filter(limit.governs, group))
                asked = sum(sizes[entry] * (entry.kw_each if limit.in_kw else entry.kwh_each) for entry in governed)
                if asked > limit.left:
                    reached.append(limit)
                    sizes.update({entry: sizes[entry] * limit.left / asked for entry in governed})
            for entry in group:
                entry.awarded = sizes[entry] // entry.step * entry.step
            dropped = [entry for entry in group if self._breaks_pattern(entry)]
            for entry in dropped:
                entry.awarded = 0
                entry.why += [*_cuts(entry, reached), "pattern_not_divisible"]
            group = [entry for entry in group if entry not in dropped]
            if not dropped or self._readings["freed_volume"] == "unsold":
                break
        for entry in group:
            entry.why += _cuts(entry, reached)
            if sizes[entry] != entry.awarded and entry.step > 1:
                entry.why.append("floored_to_trade_unit")
        return reached

    def _breaks_pattern(self, entry: _Entry) -> bool:
        if entry.bid.product not in BUYER_SHAPED or entry.awarded in (0, entry.size):
            return False
        return bool(self._pattern_unit(entry.bid.bid_id) * entry.awarded / entry.size % self._tender.pattern_step_kwh)


def _cuts(entry: _Entry, reached: list[_Limit]) -> list[str]:
    return [f"cut_by_{limit.name}" for limit in reached if limit.governs(entry)]


def _fit_certificates_to_power(entries: list[_Entry]) -> None:
    won, asked = Counter[str](), Counter[str]()
    for entry in entries:
        bidder = fold_id(entry.bid.bidder)
        won[bidder] += entry.kwh if entry.bid.product in CARRY_CERTIFICATES else 0
        asked[bidder] += entry.size if entry.bid.product in CERTIFICATES else 0
    for entry in entries:
        bidder = fold_id(entry.bid.bidder)
        if entry.bid.product in CERTIFICATES and asked[bidder] > won[bidder]:
            entry.size = entry.size * won[bidder] // asked[bidder]
            entry.why.append("cut_by_power_won")


def _award(entry: _Entry) -> Award:
    bid = entry.bid
    return Award(
        bid_id=bid.bid_id,
        bidder=bid.bidder,
        product=bid.product,
        premium_yen=bid.bid_yen - bid.offered_yen,
        bid_kw=0 if bid.product in CERTIFICATES else entry.size,
        bid_kwh=entry.bid_kwh,
        kw=0 if bid.product in CERTIFICATES else entry.awarded,
        kwh=entry.kwh,
        outcome=entry.outcome,
        why=tuple(entry.why or ["in_full"]),
    )

"""Decides a round's result, and the contracts that its awards become."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from math import gcd, lcm
from typing import Any, Literal

import numpy as np

from domain.basics.exact import round_each, times
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_id
from domain.basics.time import fiscal_months
from domain.contract_terms import ContractTerms
from domain.events.base import Event
from domain.events.contract import Ending
from domain.events.series import Entries, Schedule
from domain.settlement.calendar import Calendar
from domain.settlement.party import Party
from domain.settlement.series import Series
from domain.settlement.sheet import Findings
from domain.wholesale.auction import AuctionCleared, Award, AwardSettled
from domain.wholesale.clearing import Clearing
from domain.wholesale.delivery import schedule_of
from domain.wholesale.events import CertificateAward
from domain.wholesale.products import CARRY_CERTIFICATES, CERTIFICATES, SHAPED
from domain.wholesale.terms import WholesaleTerms
from projections.facts.contracts import find_contract
from projections.facts.rounds import Outcome, Round


class Awarding(Round):
    """A round that is being decided. It keeps up with the events that it gives."""

    def _pattern(self, bid_id: str, needed: bool = True) -> list[Series]:
        months, findings = [schedule_of(self.facts, bid_id, month) for month in fiscal_months(self.year)], Findings()
        for month in months:
            findings.require(month, Schedule.TYPE, bid_id, np.arange(len(month.values)))
        if findings.missing and needed:
            raise Refusal(Message("tender.pattern_needed", bid=bid_id, gap=findings.gaps()[0].message))
        return [] if findings.missing else months

    def _pattern_unit(self, bid_id: str) -> Fraction:
        months = self._pattern(bid_id)
        scale = lcm(*(month.scale for month in months))
        return Fraction(gcd(*(int(np.gcd.reduce(month.values)) * scale // month.scale for month in months)), scale)

    def clear(self, on: date) -> AuctionCleared | None:
        """None where the recorded result still holds."""
        awards = Clearing(self.form, self.auction, Calendar(self.facts), self._pattern_unit).awards(
            list(self.bids.values())
        )
        if self.cleared and self.cleared.awards == awards:
            return None
        if self.settled:
            raise Refusal(Message("tender.result_is_final", auction=self.id))
        if on < self.auction.closes_at.date():
            raise Refusal(Message("tender.still_open", auction=self.id, closes_at=self.auction.closes_at))
        position, version = self.facts.position, self.form.rule_version
        self.cleared = AuctionCleared(
            auction=self.id, notified_on=on, computed_at=position, rule_version=version, awards=awards
        )
        return self.cleared

    def open_awards(self, bid_ids: Sequence[str] = ()) -> list[Award]:
        """Power before certificates, which need its contract."""
        self.result()
        won = {award.bid_id: award for award in (self.cleared.awards if self.cleared else ()) if award.kwh}
        refuse_if(
            Message("tender.no_open_award", bid=each) for each in bid_ids if each not in won or each in self.settled
        )
        chosen = [won[each] for each in dict.fromkeys(bid_ids or won) if each not in self.settled]
        return sorted(chosen, key=lambda award: award.product in CERTIFICATES)

    def settle(
        self, award: Award, outcome: Outcome, on: date, contract: str | None, formula: int | None
    ) -> Iterator[Event]:
        result = self.result()
        if on < result.notified_on:
            raise Refusal(Message("tender.before_notice", on=on, notified=result.notified_on))
        if outcome == "confirmed" and on > result.confirm_by:
            raise Refusal(Message("tender.too_late_to_confirm", bid=award.bid_id, by=result.confirm_by))
        if award.product not in CERTIFICATES:
            contract = contract or f"{self.id}-{award.bid_id}"
            yield from self._power_contract(award, outcome, on, contract, formula)
        elif outcome != "released":
            contract = contract or self._carrier(award, outcome)
            yield self._certificates(award, contract, None if outcome == "confirmed" else on)
        self.settled[award.bid_id] = AwardSettled(
            auction=self.id, bid_id=award.bid_id, outcome=outcome, on=on, contract=contract
        )
        yield self.settled[award.bid_id]

    def _power_contract(
        self, award: Award, outcome: Outcome, on: date, contract: str, formula: int | None
    ) -> Iterator[Event]:
        bid = self.bids[award.bid_id]
        if find_contract(self.facts, contract):
            raise Refusal(Message("tender.contract_exists", contract=contract))
        if self.auction.seller is None:
            raise Refusal(Message("tender.no_seller", auction=self.id))
        priced: dict[str, Any] = {"market_fee": bid.bid_yen}
        if bid.product != "base_market":
            priced = {"energy_price": bid.bid_yen, "basic_price": bid.basic_yen, "formula": bid.formula or formula}
            if priced["formula"] is None:
                raise Refusal(Message("tender.no_formula", bid=bid.bid_id))
        share = Fraction(award.kw, award.bid_kw)
        stated = outcome != "confirmed" and (bid.product in SHAPED or bid.product == "notice_beta")
        terms = WholesaleTerms.model_validate(
            {
                "id": contract,
                "form": self.form.name,
                "fiscal_year": self.year,
                "seller": self.auction.seller,
                "buyer": Party(name=bid.bidder, registration_number=bid.registration_number),
                "product": bid.product,
                "kw": award.kw,
                "window": bid.window,
                "monthly_kw": [int(kw * share) for kw in bid.monthly_kw],
                "monthly_kwh": [int(kwh * share) for kwh in bid.monthly_kwh],
                "awarded_kwh": award.kwh if stated else None,
                **priced,
            }
        )
        # A cut may leave a β bid a few kWh under a limit that it met, so only an uncut award is held to them.
        faults = [
            each
            for each in self.form.faults(terms)
            if share == 1 or each.key not in ("tender.beta_kw", "tender.beta_utilisation")
        ]
        refuse_if(Message("tender.in_bid", bid=bid.bid_id, fault=fault) for fault in faults)
        yield ContractTerms.of(terms, type(self.form))
        if outcome != "confirmed":
            yield Ending(contract=contract, ended_on=on, cause="not_concluded" if outcome == "lapsed" else "agreed")
        elif bid.product in SHAPED:
            for month in self._pattern(bid.bid_id, needed=False):
                kwh = round_each(times(month.values, share.numerator * 10**6), share.denominator * month.scale)
                entries = Entries(np.arange(len(kwh)), kwh, 6, np.zeros(len(kwh), np.int64))
                yield Schedule.of(contract, month.month, None, entries, f"{self.id}/{bid.bid_id} × {share}")

    def _carrier(self, award: Award, outcome: Outcome) -> str:
        """The bidder's largest contract of this round that can carry certificates, a confirmed one first."""
        own = []
        for other in self.cleared.awards if self.cleared else ():
            settled = self.settled.get(other.bid_id)
            can_carry = fold_id(other.bidder) == fold_id(award.bidder) and other.product in CARRY_CERTIFICATES
            if can_carry and settled and settled.contract and outcome in ("lapsed", settled.outcome):
                own.append((settled.outcome == "confirmed", other.kwh, settled.contract))
        if not own:
            raise Refusal(Message("tender.no_carrier", bid=award.bid_id))
        return max(own)[2]

    def _certificates(self, award: Award, contract: str, lapsed_on: date | None) -> CertificateAward:
        kind: Literal["renewable", "unspecified"] = (
            "renewable" if award.product == "certificate_renewable" else "unspecified"
        )
        if any(each.event.certificate == kind for each in self.facts.records(CertificateAward, contract)):
            raise Refusal(Message("tender.certificates_exist", contract=contract))
        price = self.bids[award.bid_id].bid_yen
        return CertificateAward(
            contract=contract, certificate=kind, awarded_kwh=award.kwh, price_yen=price, not_concluded_on=lapsed_on
        )

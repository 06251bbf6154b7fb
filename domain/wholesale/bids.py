"""What the tender asks of a bid (§2, §9(2))."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from domain.basics.messages import Message
from domain.basics.names import fold_id
from domain.events.base import Recorded
from domain.settlement.calendar import Calendar
from domain.wholesale.auction import Auction, Bid
from domain.wholesale.products import BUYER_SHAPED, CERTIFICATES, LOW_UTILISATION, SHAPED, Tender
from domain.wholesale.terms import beta_faults, beta_kw_faults, trade_unit_faults, window_faults


def annual_kwh(tender: Tender, bid: Bid, year: int, calendar: Calendar) -> Fraction:
    if bid.product in CERTIFICATES | SHAPED or bid.product == "notice_beta":
        return Fraction(bid.annual_kwh or sum(bid.monthly_kwh))
    return tender.planned_kwh(bid.product, bid.kw or 0, bid.window, year, calendar)


def _own_faults(tender: Tender, bid: Bid, year: int) -> Iterator[Message]:
    product = bid.product
    if not bid.annual_kwh and (product in CERTIFICATES | SHAPED or (product == "notice_beta" and not bid.monthly_kwh)):
        yield Message("tender.needs", key="annual_kwh", product=product)
    if bid.basic_yen and product in CERTIFICATES | BUYER_SHAPED | {"base_market"}:
        yield Message("tender.not_for_product", key="basic_yen", product=product)
    if bid.formula is not None and bid.formula not in tender.fuel:
        yield Message("terms.unknown_value", key="formula", value=bid.formula, known=list(tender.fuel))
    yield from window_faults(tender, product, bid.window)
    if product in CERTIFICATES:
        return
    if not bid.kw:
        yield Message("tender.needs", key="kw", product=product)
        return
    yield from trade_unit_faults(tender, product, bid.kw)
    if (bid.monthly_kw or bid.monthly_kwh) and product != "notice_beta":
        yield Message("tender.not_for_product", key="monthly_kw", product=product)
    elif bid.monthly_kwh or len(bid.monthly_kw) not in (0, 12):
        yield from beta_faults(tender, year, bid.kw, bid.monthly_kw, bid.monthly_kwh)
    elif product == "notice_beta":
        yield from beta_kw_faults(tender, year, bid.kw, bid.monthly_kw or [bid.kw] * 12, bid.annual_kwh or 0)
    if bid.monthly_kwh and bid.annual_kwh not in (None, sum(bid.monthly_kwh)):
        yield Message("tender.months_differ_from_year")


def bid_faults(
    tender: Tender, auction: Auction, bids: Sequence[Recorded[Bid]], year: int, calendar: Calendar
) -> Iterator[tuple[int, Message]]:
    """Each with the position of its bid. A late bid is merely out, so it breaks no limit."""
    first: dict[tuple[str, str, bool], str] = {}
    volume: defaultdict[str, Fraction] = defaultdict(Fraction)
    low_utilisation_kw = Counter[str]()
    for recorded in bids:
        bid, bidder = recorded.event, fold_id(recorded.event.bidder)
        faults = list(_own_faults(tender, bid, year))
        if not faults and bid.submitted_at <= auction.closes_at:
            product = "shaped_buyer" if bid.product in BUYER_SHAPED else bid.product
            other = first.setdefault((bidder, product, bid.renewal), bid.bid_id)
            if other != bid.bid_id:
                faults.append(Message("tender.second_bid", bidder=bid.bidder, product=bid.product, other=other))
            elif bid.product not in CERTIFICATES:
                volume[bidder] += annual_kwh(tender, bid, year, calendar)
                if volume[bidder] > auction.total_kwh:
                    faults.append(Message("tender.above_volume", bidder=bid.bidder, kwh=auction.total_kwh))
                if bid.product in LOW_UTILISATION:
                    low_utilisation_kw[bidder] += bid.kw or 0
                    if low_utilisation_kw[bidder] > (most := auction.low_utilisation_kw):
                        faults.append(Message("tender.above_low_utilisation", bidder=bid.bidder, kw=most))
        yield from ((recorded.position, fault) for fault in faults)

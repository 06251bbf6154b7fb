"""What holds for the clearing of any round."""

from collections import Counter
from datetime import datetime
from decimal import Decimal
from fractions import Fraction as F

from hypothesis import given, settings
from hypothesis import strategies as st

from domain.forms import FORMS
from domain.settlement.calendar import Calendar
from domain.wholesale.auction import Auction, Bid
from domain.wholesale.clearing import Clearing
from domain.wholesale.products import PRODUCT_NAMES
from projections.facts.as_of import FactsAsOf
from projections.facts.source import Overlay

FORM = FORMS["chugoku-wholesale-2025"]
CLOSE = datetime(2025, 2, 4, 17)


UNITS = FORM.tender.trade_unit_kw


VOLUMES = (
    "total_kwh",
    "market_linked_kwh",
    "buyer_shaped_kwh",
    "certificate_renewable_kwh",
    "certificate_unspecified_kwh",
)


@st.composite
def rounds(draw):
    volumes = {name: draw(st.integers(0, 400_000_000)) for name in VOLUMES}
    volumes["total_kwh"] += volumes["market_linked_kwh"]
    readings = {name: draw(st.sampled_from(answers)) for name, answers in FORM.auction_readings.items()}
    auction = Auction(
        auction="R",
        form=FORM.name,
        closes_at=CLOSE,
        low_utilisation_kw=draw(st.integers(0, 60_000)),
        readings=readings,
        **volumes,
    )
    bids = []
    for number, (bidder, product) in enumerate(
        draw(
            st.lists(st.tuples(st.sampled_from("PQRS"), st.sampled_from(list(PRODUCT_NAMES))), unique=True, max_size=14)
        )
    ):
        kw = draw(st.integers(1, 20)) * max(1000, UNITS.get(product, 0))
        prices = {"offered_yen": Decimal(10), "bid_yen": Decimal(draw(st.integers(9, 12)))}
        sizes = {"kw": kw if product in UNITS else None, "annual_kwh": kw * draw(st.integers(3000, 5000))}
        bids.append(
            Bid(auction="R", bid_id=f"B{number}", bidder=bidder, product=product, submitted_at=CLOSE, **prices, **sizes)
        )
    return auction, bids, draw(st.sampled_from([50, 1000, 10**6]))


def cleared(auction, bids, pattern_unit):
    return Clearing(FORM, auction, Calendar(FactsAsOf(Overlay(), 0)), lambda bid: F(pattern_unit)).awards(bids)


@settings(max_examples=150)
@given(rounds())
def test_no_award_passes_a_limit(auction_round):
    auction, bids, _ = auction_round
    kwh, kw, carried, certified = Counter(), Counter(), Counter(), Counter()
    for award, bid in zip(cleared(*auction_round), sorted(bids, key=lambda bid: bid.bid_id), strict=True):
        assert (
            0 <= award.kwh <= award.bid_kwh and award.kw <= (bid.kw or 0) and award.kw % UNITS.get(bid.product, 1) == 0
        )
        kwh[award.product] += award.kwh
        kw[award.product] += award.kw
        (carried if award.product in UNITS else certified)[award.bidder] += (
            0 if "notice" in award.product else award.kwh
        )
    assert (
        sum(kwh[product] for product in UNITS) <= auction.total_kwh and kwh["base_market"] <= auction.market_linked_kwh
    )
    assert kwh["shaped_buyer_1"] + kwh["shaped_buyer_2"] <= auction.buyer_shaped_kwh
    assert kw["middle"] + kw["notice_alpha"] + kw["shaped_buyer_1"] + kw["shaped_buyer_2"] <= auction.low_utilisation_kw
    assert kwh["certificate_renewable"] <= auction.certificate_renewable_kwh
    assert kwh["certificate_unspecified"] <= auction.certificate_unspecified_kwh
    assert all(certified[bidder] <= carried[bidder] for bidder in certified)


@given(rounds(), st.randoms(use_true_random=False))
def test_neither_the_order_nor_the_names_of_the_bids_change_anything(auction_round, rng):
    auction, bids, unit = auction_round
    renamed = [bid.model_copy(update={"bid_id": f"X{n}"}) for n, bid in enumerate(rng.sample(bids, len(bids)))]
    one, other = (
        {(a.bidder, a.product): (a.kw, a.kwh) for a in cleared(auction, each, unit)} for each in (bids, renamed)
    )
    assert one == other

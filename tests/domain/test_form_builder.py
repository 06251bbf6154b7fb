"""A new family's dataclass is all that the reading of its forms needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Annotated

import pytest

from domain.basics.messages import Refusal
from domain.settlement.dated import Dated
from domain.settlement.form import Form, Readings
from domain.settlement.form_builder import build
from domain.settlement.marks import SHARE
from domain.settlement.terms import Terms


@dataclass(frozen=True, kw_only=True, eq=False)
class MarketForm(Form):
    terms: type[Terms] = Terms
    categories: tuple[str, ...] = ("fee",)
    readings: Readings = field(default_factory=dict)

    share: Annotated[Dated[Fraction], SHARE]
    ceilings: Mapping[str, Dated[Fraction | None]]


BUILT_IN = {
    "fiscal_year": 2026,
    "payment.kind": "as_agreed",
    "payment.article": "1",
    "share": "0.5",
    "ceilings.primary": [{"from": date(2026, 4, 1), "value": "15.00"}, {"from": date(2026, 9, 10), "value": "none"}],
}


def test_a_dated_field_keeps_its_steps_and_a_plain_number_has_always_held():
    form = build(MarketForm, "market", "市場", {}, BUILT_IN).form
    days = date(2026, 3, 31), date(2026, 9, 9), date(2026, 9, 10)
    assert [form.ceilings["primary"].on(day) for day in days] == [None, 15, None]
    assert form.share.on(date(1990, 1, 1)) == Fraction(1, 2)


@pytest.mark.parametrize("own", [{"share": 2}, {"ceilings.primry": 1}, {"categories": ["other"]}])
def test_a_user_keeps_to_its_keys_and_marks(own):
    with pytest.raises(Refusal, match=next(iter(own))):
        build(MarketForm, "mine", "見本", BUILT_IN, own)

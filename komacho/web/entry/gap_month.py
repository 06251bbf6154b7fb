"""The month whose gap led to a form, and to which the form leads back."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from komacho.web.entry.typed import first_of
from komacho.web.templating import link


class GapMonth(NamedTuple):
    """Empty where the form was opened by itself."""

    contract: str = ""
    month: str = ""

    @property
    def address(self) -> str:
        return link("/month", contract=self.contract, month=self.month) if self.contract and self.month else ""


def gap_month_of(posted: Mapping[str, Sequence[str]]) -> GapMonth:
    return GapMonth(first_of(posted, "contract"), first_of(posted, "month"))

"""The optional fields that most contracts of a kind state. A form folds the others away."""

from pydantic import BaseModel

from domain.capacity.terms import CapacityTerms
from domain.dengen1p.terms import AggregatorTerms, GeneratorTerms
from domain.eprx.terms import MarketTerms
from domain.events.contract import Ending
from domain.settlement.terms import BalancingTerms, Terms
from domain.wholesale.auction import Auction
from domain.wholesale.terms import WholesaleTerms

_OFTEN: dict[type, set[str]] = {
    Terms: {"fiscal_year", "registration_number", "account_type"},
    BalancingTerms: {"business_tax_rate"},
    GeneratorTerms: {"max_price"},
    AggregatorTerms: {"loss_rate", "sites"},
    CapacityTerms: {"loss_rate", "sites"},
    MarketTerms: {"spare"},
    WholesaleTerms: {"energy_price", "formula"},
    Auction: {"fiscal_year", "seller", "registration_number", "account_type"},
    Ending: {"unit"},
}


def often_needed(model: type[BaseModel]) -> set[str]:
    """At any depth of the model."""
    return {name for each in model.__mro__ for name in _OFTEN.get(each, ())}

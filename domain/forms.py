"""The one list of families: their built-in forms, and the rules that settle each kind of form."""

from domain.capacity.contract import CapacityContract
from domain.capacity.forms import OCCTO_CAPACITY, CapacityForm
from domain.dengen1p.aggregator_contract import AggregatorContract
from domain.dengen1p.forms import HOKKAIDO_DENGEN1P, KANSAI_DENGEN1P, AggregatorForm, GeneratorForm
from domain.dengen1p.generator_contract import GeneratorContract
from domain.dengen2.contract import Dengen2Contract
from domain.dengen2.forms import CHUGOKU_DENGEN2, KYUSHU_DENGEN2, Dengen2Form
from domain.eprx.contract import MarketContract
from domain.eprx.forms import EPRX_MARKET, MarketForm
from domain.settlement.contract import Contract
from domain.settlement.form import Form
from domain.wholesale.contract import WholesaleContract
from domain.wholesale.forms import CHUGOKU_WHOLESALE, WholesaleForm

FORMS: dict[str, Form] = {
    form.name: form
    for form in (
        CHUGOKU_DENGEN2,
        KYUSHU_DENGEN2,
        KANSAI_DENGEN1P,
        HOKKAIDO_DENGEN1P,
        CHUGOKU_WHOLESALE,
        EPRX_MARKET,
        OCCTO_CAPACITY,
    )
}
CONTRACT_TYPES: dict[type[Form], type[Contract]] = {
    Dengen2Form: Dengen2Contract,
    GeneratorForm: GeneratorContract,
    AggregatorForm: AggregatorContract,
    WholesaleForm: WholesaleContract,
    MarketForm: MarketContract,
    CapacityForm: CapacityContract,
}

"""Facts about a contract as a whole, and the holiday list that all contracts share."""

from datetime import date
from typing import Annotated, Literal

from domain.basics.names import Id
from domain.basics.time import Month
from domain.events.base import Column, Record
from domain.events.columns import ROLE_NAMES, UNIT, ContractId, Role, SettledMonth


class AgreedCost(Record):
    """An amount that the parties agreed on, rather than one that a formula gives."""

    TYPE, KEY, SUBJECT = "cost", ("cost_id",), "contract"

    cost_id: Annotated[Id, Column("費用番号", "費用ID")]
    contract: ContractId
    month: SettledMonth
    charge: Annotated[
        Literal["condenser", "black_start_run", "market", "spare", "management_fee", "tracking_fee", "ending_damages"],
        Column(
            "料金種別",
            "費目",
            codes={
                "condenser": "調相運転費",
                "black_start_run": "ブラックスタート実施費用",
                "market": "需給調整市場料金",
                "spare": "余力活用料金",
                "management_fee": "需給管理業務委託費",
                "tracking_fee": "トラッキング費用",
                "ending_damages": "損害賠償",
            },
        ),
    ]
    payer: Annotated[Role, Column("支払者", codes=ROLE_NAMES)]
    yen: Annotated[int, Column("金額", low=None)]

    @property
    def of_month(self) -> Month:
        return self.month


class Ending(Record):
    """解約・解除 of a contract, or of one of its units. `ended_on` is the last day settled."""

    TYPE, KEY, SUBJECT = "ending", ("contract", "unit"), "contract"

    contract: ContractId
    unit: Annotated[Id | None, UNIT] = None
    ended_on: Annotated[date, Column("契約終了日", "終了日")]
    cause: Annotated[
        Literal["agreed", "provider", "operator", "buyer", "seller", "not_concluded"],
        Column(
            "終了事由",
            "事由",
            codes={
                "agreed": "合意解約",
                "provider": "甲の責",
                "operator": "乙の責",
                "buyer": "買主の責",
                "seller": "売主の責",
                "not_concluded": "契約不締結",
            },
        ),
    ]


class Demand(Record):
    """催告: a written demand to perform, which ripens into a right to terminate."""

    TYPE, KEY, SUBJECT = "demand", ("demand_id",), "contract"

    demand_id: Annotated[Id, Column("催告番号")]
    contract: ContractId
    demanded_by: Annotated[Role, Column("催告者", codes=ROLE_NAMES)]
    demanded_on: Annotated[date, Column("催告日")]
    performed_on: Annotated[date | None, Column("履行日")] = None


class NonRenewal(Record):
    """Notice that a self-renewing contract is not to renew."""

    TYPE, KEY, SUBJECT = "non_renewal", ("contract",), "contract"

    contract: ContractId
    non_renewal_notified_on: Annotated[date, Column("不継続申出日")]


class HolidayList(Record):
    """The national holidays of one calendar year. It overrides the built-in list for that year."""

    TYPE, KEY, SUBJECT = "holidays", ("year",), "year"

    year: str
    days: tuple[date, ...]

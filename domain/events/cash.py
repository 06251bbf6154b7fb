"""The life of an issued document. Each of these is filed under the document's number."""

from datetime import date
from typing import Annotated, Literal

from domain.basics.names import Id
from domain.events.base import Column, Record

Number = Annotated[Id, Column("請求書番号", "書類番号")]
StepName = Literal["notice", "objection", "agreement", "claim", "due"]


class CashRecord(Record):
    SUBJECT = "number"

    @property
    def day(self) -> date:
        raise NotImplementedError

    @property
    def numbers(self) -> tuple[str, ...]:
        """The documents that it touches, its own first."""
        return (self.stream.subject,)


class DocumentStep(CashRecord):
    """Of the step `due`, `on` is the due date that was agreed."""

    TYPE, KEY = "step", ("number", "step")

    number: Number
    step: Annotated[
        StepName,
        Column(
            "手続",
            codes={"notice": "通知", "objection": "異議", "agreement": "同意", "claim": "請求", "due": "期日変更"},
        ),
    ]
    on: Annotated[date, Column("日付", "年月日")]
    note: Annotated[str | None, Column("備考")] = None

    @property
    def day(self) -> date:
        return self.on


class Payment(CashRecord):
    TYPE, KEY = "payment", ("payment_id",)

    payment_id: Annotated[Id, Column("支払番号", "入金番号")]
    number: Number
    paid_on: Annotated[date, Column("支払日", "入金日")]
    yen: Annotated[int, Column("金額", low=1)]
    # The payee pays a credit back.
    refund: Annotated[bool, Column("返金")] = False
    # By default interest is paid first (民法489条).
    principal_first: Annotated[bool, Column("元本優先")] = False

    @property
    def day(self) -> date:
        return self.paid_on


class SetOff(CashRecord):
    """相殺 of the operator's claim `number` against its debt `against`."""

    TYPE, KEY = "set_off", ("set_off_id",)

    set_off_id: Annotated[Id, Column("相殺番号")]
    number: Number
    against: Annotated[Id, Column("相殺先請求書番号")]
    on: Annotated[date, Column("相殺日")]
    yen: Annotated[int, Column("金額", low=1)]

    @property
    def day(self) -> date:
        return self.on

    @property
    def numbers(self) -> tuple[str, ...]:
        return self.number, self.against


class Carry(CashRecord):
    """A re-issue's difference, or a credit (negative), joins the payment of the document `carried_to`."""

    TYPE, KEY = "carry", ("carry_id",)

    carry_id: Annotated[Id, Column("繰越番号")]
    number: Number
    carried_to: Annotated[Id, Column("繰越先請求書番号")]
    on: Annotated[date, Column("繰越日")]
    yen: Annotated[int, Column("金額", low=None)]

    @property
    def day(self) -> date:
        return self.on

    @property
    def numbers(self) -> tuple[str, ...]:
        return self.number, self.carried_to


class Waiver(CashRecord):
    """The payee gives up interest, or writes off a rest of the principal."""

    TYPE, KEY = "waiver", ("waiver_id",)

    waiver_id: Annotated[Id, Column("免除番号")]
    number: Number
    on: Annotated[date, Column("免除日")]
    yen: Annotated[int, Column("金額", low=1)]
    principal: Annotated[bool, Column("元本")] = False
    reason: Annotated[str | None, Column("理由")] = None

    @property
    def day(self) -> date:
        return self.on

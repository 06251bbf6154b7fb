"""A party to a contract, with what its documents and payments need."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Literal, Self

from domain.basics.messages import Message
from domain.basics.names import Id
from domain.events.base import Model

# The numeric codes of the Electronic Address Scheme list that Peppol takes.
_SCHEMES = {
    *(2, 7, 9, 37, 60, 88, 96, 97, 106, 130, 135, 142, 151, 154, 158, 177, 183, 184, 188, 190, 191, 192, 193, 195),
    *(196, 198, 199, 200, 201, 202, 204, *range(208, 214), 215, 216, 218, 221, 230, 235, 240, 242, 244, 245, 246, 248),
    *(9910, 9913, 9914, 9915, 9918, 9919, 9920, *range(9922, 9954), 9957, 9959),
}


class BankAccount(Model):
    bank_code: Id
    bank_name: str
    branch_code: Id
    branch_name: str
    account_type: Literal["ordinary", "current"] = "ordinary"
    account_number: Id
    holder_kana: str
    bank_kana: str = ""
    branch_kana: str = ""
    # 委託者コード, which the bank gives to a party that pays by 総合振込.
    client_code: Id | None = None

    def faults(self, role: str) -> Iterator[Message]:
        for name, value, digits in (
            ("bank_code", self.bank_code, 4),
            ("branch_code", self.branch_code, 3),
            ("account_number", self.account_number, 7),
            ("client_code", self.client_code, 10),
        ):
            if value is not None and not re.fullmatch(f"[0-9]{{{digits}}}", value):
                yield Message("terms.digits", key=f"{role}.bank.{name}", value=value, digits=digits)


def check_digit(twelve: str) -> int:
    """The first digit of a 法人番号."""
    return 9 - sum(int(digit) * (1 + place % 2) for place, digit in enumerate(reversed(twelve))) % 9


def _is_corporate_number(text: str) -> bool:
    return bool(re.fullmatch("[0-9]{13}", text)) and int(text[0]) == check_digit(text[1:])


class Party(Model):
    name: str
    registration_number: Id | None = None
    # The first and last day on which the number is in force.
    registered_from: date | None = None
    registered_to: date | None = None
    business_tax_rate: Decimal | None = None
    # A sole trader's 登録番号 is not a 法人番号, so its first digit proves less.
    individual: bool = False
    address: str | None = None
    peppol_id: Id | None = None
    bank: BankAccount | None = None

    def on(self, day: date) -> Self:
        """With no 登録番号 on a day outside its registration."""
        if (self.registered_from or day) <= day <= (self.registered_to or day):
            return self
        # A corporate number outlives the registration, and so does the address that it gives.
        peppol_id = self.peppol_id if self.individual else self.endpoint
        return self.model_copy(update={"registration_number": None, "peppol_id": peppol_id})

    @property
    def endpoint(self) -> str | None:
        """Its Peppol address. 0188 is the scheme of 法人番号, and 0221 that of 登録番号."""
        number = self.registration_number
        if self.peppol_id or not number:
            return self.peppol_id
        return f"0221:{number}" if self.individual else f"0188:{number[1:]}"

    def endpoint_faults(self, role: str) -> Iterator[Message]:
        if self.peppol_id is None:
            return
        scheme, _, number = self.peppol_id.partition(":")
        fits = {"0188": _is_corporate_number(number), "0221": bool(re.fullmatch("T[0-9]{13}", number))}
        if not re.fullmatch(r"[0-9]{4}:\S+", self.peppol_id):
            yield Message("terms.peppol_id", role=role, value=self.peppol_id)
        elif int(scheme) not in _SCHEMES:
            yield Message("terms.peppol_scheme", role=role, value=self.peppol_id)
        elif not fits.get(scheme, True):
            yield Message("terms.peppol_number", role=role, value=self.peppol_id)

    def _wrong_digit(self) -> bool:
        number = self.registration_number or ""
        return bool(re.fullmatch("T[0-9]{13}", number)) and int(number[1]) != check_digit(number[2:])

    def faults(self, role: str) -> Iterator[Message]:
        number = self.registration_number
        if not self.name.strip():
            yield Message("terms.empty", key=f"{role}.name")
        if number is not None and not re.fullmatch("T[0-9]{13}", number):
            yield Message("terms.registration_form", role=role, number=number)
        if self._wrong_digit() and not self.individual:
            yield Message("terms.registration_digit", role=role, number=number)
        if number is None and (self.registered_from or self.registered_to):
            yield Message("terms.registration_days_alone", role=role)
        if (self.registered_from or date.min) > (self.registered_to or date.max):
            yield Message("terms.registration_days_reversed", role=role)
        if self.business_tax_rate is not None and not 0 <= self.business_tax_rate < Decimal("0.2"):
            yield Message("terms.tax_rate", role=role, rate=self.business_tax_rate)
        yield from self.endpoint_faults(role)
        if self.bank:
            yield from self.bank.faults(role)

    def notices(self, role: str) -> Iterator[Message]:
        if self._wrong_digit():
            yield Message("terms.registration_digit_individual", role=role, number=self.registration_number)

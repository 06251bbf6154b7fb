"""全銀 総合振込: records of 120 single-byte characters."""

import re
from collections.abc import Sequence
from datetime import date

from adapters.documents.kana import bank_spelling, cut, lacking_in
from domain.basics.messages import Message, Refusal
from domain.settlement.party import BankAccount

_MOST_YEN = 9_999_999_999
_ACCOUNT_TYPES = {"ordinary": "1", "current": "2"}


def _kana(name: str, width: int) -> str:
    """A bank matches a name on its first characters, so a long one is cut as the format prescribes."""
    if lacking := lacking_in(name):
        raise Refusal(Message("paper.not_in_zengin", name=name, text=lacking))
    return cut(bank_spelling(name), width).ljust(width)


def _holder(account: BankAccount, width: int) -> str:
    name = _kana(account.holder_kana, width)
    if not re.search("[0-9A-Zｱ-ﾝ]", name):
        number = f"{account.bank_code}-{account.branch_code}-{account.account_number}"
        raise Refusal(Message("paper.empty_holder", account=number))
    return name


def _place(account: BankAccount) -> str:
    return account.bank_code + _kana(account.bank_kana, 15) + account.branch_code + _kana(account.branch_kana, 15)


def zengin_of(payer: BankAccount, on: date, transfers: Sequence[tuple[BankAccount, int, str]]) -> bytes:
    """Each transfer is an account, its yen, and the document number, which the payee gets as EDI情報."""
    own = _place(payer) + _ACCOUNT_TYPES[payer.account_type] + payer.account_number
    records, total = [f"1210{payer.client_code}{_holder(payer, 40)}{on:%m%d}{own}"], 0
    for account, yen, reference in transfers:
        to = f"2{_place(account)}0000{_ACCOUNT_TYPES[account.account_type]}{account.account_number}"
        # 識別表示 Y makes the two customer codes one field of EDI情報.
        about, total = f"{_kana(reference, 20)}7Y", total + yen
        # The amount has ten digits, so ten billion yen or more goes in parts.
        for part in [_MOST_YEN] * (yen // _MOST_YEN) + [yen % _MOST_YEN]:
            records += [f"{to}{_holder(account, 30)}{part:010}0{about}"] if part else []
    if total >= 10**12:
        raise Refusal(Message("paper.zengin_total", yen=total))
    records += [f"8{len(records) - 1:06}{total:012}", "9"]
    return "".join(record.ljust(120) + "\r\n" for record in records).encode("cp932")

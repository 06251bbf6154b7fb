"""全銀 総合振込: records of 120 single-byte characters."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date

from domain.basics.messages import Message, Refusal
from domain.settlement.party import BankAccount

_MOST_YEN = 9_999_999_999
_HALF_WIDTH = {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF66, 0xFFA0)}
_SPELLINGS = str.maketrans("ァィゥェォッャュョヮヵヶー−‐・", "アイウエオツヤユヨワカケ---.")
_ACCOUNT_TYPES = {"ordinary": "1", "current": "2"}


def _kana(name: str, width: int) -> str:
    """A bank matches a name on its first characters, so a long one is cut as the format prescribes."""
    text = unicodedata.normalize("NFD", unicodedata.normalize("NFKC", name)).upper()
    text = re.sub("[ぁ-ゖ]", lambda hiragana: chr(ord(hiragana[0]) + 0x60), text).translate(_SPELLINGS)
    text = "".join(_HALF_WIDTH.get(character, character) for character in text)
    if lacking := re.findall(r"[^0-9A-Z ().\-ｦｱ-ﾟ]", text):
        raise Refusal(Message("paper.not_in_zengin", name=name, text=list(dict.fromkeys(lacking))))
    return text[:width].ljust(width)


def _place(account: BankAccount) -> str:
    return account.bank_code + _kana(account.bank_kana, 15) + account.branch_code + _kana(account.branch_kana, 15)


def zengin_of(payer: BankAccount, on: date, transfers: Sequence[tuple[BankAccount, int, str]]) -> bytes:
    """Each transfer is an account, its yen, and a reference whose digits become the customer code."""
    own = _place(payer) + _ACCOUNT_TYPES[payer.account_type] + payer.account_number
    records, total = [f"1210{payer.client_code}{_kana(payer.holder_kana, 40)}{on:%m%d}{own}"], 0
    for account, yen, reference in transfers:
        to = f"2{_place(account)}0000{_ACCOUNT_TYPES[account.account_type]}{account.account_number}"
        code, total = re.sub("[^0-9]", "", reference)[-10:].zfill(10), total + yen
        # The amount has ten digits, so ten billion yen or more goes in parts.
        for part in [_MOST_YEN] * (yen // _MOST_YEN) + [yen % _MOST_YEN]:
            records += [f"{to}{_kana(account.holder_kana, 30)}{part:010}0{code}{'0' * 10}7"] if part else []
    if total >= 10**12:
        raise Refusal(Message("paper.zengin_total", yen=total))
    records += [f"8{len(records) - 1:06}{total:012}", "9"]
    return "".join(record.ljust(120) + "\r\n" for record in records).encode("cp932")

"""Numbers as they are typed in Japan, and the units that a heading may give them."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction

from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_width

DIGITS = 12
_NUMBER = re.compile(
    r"(?P<before>[-+−‐‑–▲△]?) ?[¥\\]? ?(?P<after>[-−▲△]?) ?"
    r"(?P<whole>[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]*)(?P<part>\.[0-9]*)? ?(?P<unit>[^0-9.,]*)"
)
_SCIENTIFIC = re.compile(r"[-+]?[0-9](\.[0-9]+)?[eE]\+[0-9]+|[0-9]\.[0-9]+[eE]-?[0-9]+")


def _scaled(unit: str) -> dict[str, Fraction]:
    prefixes: dict[str, int | Fraction] = {
        "": Fraction(1, 1000),
        "k": 1,
        "m": 1000,
        "千k": 1000,
        "万k": 10**4,
        "g": 10**6,
        "百万k": 10**6,
    }
    return {prefix + unit: Fraction(factor) for prefix, factor in prefixes.items()}


_MONEY = {"円": Fraction(1), "yen": Fraction(1), "jpy": Fraction(1), "¥": Fraction(1)}
_MONEY |= {"銭": Fraction(1, 100), "千円": Fraction(1000), "万円": Fraction(10**4), "百万円": Fraction(10**6)}
_PER = {
    "": 1,
    "/kwh": 1,
    "/kw": 1,
    "/kw・月": 1,
    "/kl": 1,
    "/t": 1,
    "/トン": 1,
    "/回": 1,
    "/年": 1,
    "/月": 1,
    "/mwh": 1000,
}
_HOURS = dict.fromkeys(("h", "hours", "時間"), Fraction(1))
MEASURES: dict[str, dict[str, Fraction]] = {
    "kWh": _scaled("wh"),
    "kW": _scaled("w"),
    "yen": {money + per: factor / by for money, factor in _MONEY.items() for per, by in _PER.items()},
    "hours": _HOURS,
    # The exchange gives bands in kWh a slot.
    "band": {"kw": Fraction(1), "kw/h": Fraction(1), "mw": Fraction(1000), "kwh": Fraction(2), **_HOURS},
    "rate": {"%": Fraction(1, 100)},
    "": dict.fromkeys(("日", "回", "分", "年", "年度"), Fraction(1)),
}


def measure_of(name: str) -> str:
    """From a field's name, which ends in its unit."""
    if name.endswith(("yen", "fee", "price", "annual")) or "_per_" in name:
        return "yen"
    suffixes = {"kwh": "kWh", "kw": "kW", "hours": "hours", "band_from": "band", "rate": "rate", "factor": "rate"}
    return next((measure for suffix, measure in suffixes.items() if name.endswith(suffix)), "")


def factor_of(unit: str, measure: str) -> Fraction | None:
    return MEASURES[measure].get("".join(unicodedata.normalize("NFKC", unit).casefold().split()))


def is_scientific(text: str) -> bool:
    return bool(_SCIENTIFIC.fullmatch(text))


def read_number(text: str, measure: str = "", factor: Fraction = Fraction(1)) -> Fraction:
    """`factor` is that of the column's unit. A unit in the cell takes its place."""
    folded = re.sub(r"^([¥\\]?)\((.*)\)(円?)$", r"(\1\2\3)", fold_width(text).strip())
    bracketed = folded.startswith("(") and folded.endswith(")")
    found = _NUMBER.fullmatch(folded[1:-1].strip() if bracketed else folded)
    if not found or not (found["whole"] or (found["part"] or ".")[1:]):
        raise Refusal(Message("file.scientific" if is_scientific(folded) else "file.not_a_number", value=text))
    sign, own = found["before"] + found["after"], factor_of(found["unit"], measure) if found["unit"] else factor
    if own is None or len(sign) + bracketed > 1:
        raise Refusal(Message("file.not_a_number", value=text))
    value = Fraction(found["whole"].replace(",", "") + (found["part"] or "")) * own
    return -value if bracketed or sign not in ("", "+") else value


def checked(value: Fraction, text: str, places: int, low: int | None, high: int | None, digits: int = 15) -> int:
    """The value × 10^places. Nothing is ever rounded to fit."""
    scaled = value * 10**places
    if scaled.denominator != 1:
        raise Refusal(Message("file.too_many_decimals" if places else "file.not_whole", value=text, places=places))
    if low is not None and value < low:
        raise Refusal(Message("file.too_low", value=text, low=low))
    if abs(value) >= 10**digits or (high is not None and value > high):
        raise Refusal(Message("file.too_high", value=text, high=10**digits - 1 if high is None else high))
    return int(scaled)


def read_yen(text: str) -> int:
    return checked(read_number(text, "yen"), text, 0, None, None)


def decimal_of(scaled: int, places: int) -> Decimal:
    """In its shortest spelling, so that 21.50 and 21.5 are stored alike."""
    while places and not scaled % 10:
        scaled, places = scaled // 10, places - 1
    return Decimal(f"{scaled}e-{places}")

"""Names as banks spell them: half-width kana without small ones, A-Z, digits, space and ()-."""

import re
import unicodedata

_HALF_WIDTH = {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF66, 0xFFA0)}
# Not every bank takes ｦ.
_SPELLINGS = str.maketrans("ァィゥェォッャュョヮヵヶヰヱヲー−‐・", "アイウエオツヤユヨワカケイエオ---.")
# Normalising would put a space before each of these.
_LONE_MARKS = str.maketrans("゛゜", "ﾞﾟ")


def bank_spelling(name: str) -> str:
    text = unicodedata.normalize("NFKD", name.translate(_LONE_MARKS)).upper()
    text = re.sub("[ぁ-ゖ]", lambda hiragana: chr(ord(hiragana[0]) + 0x60), text).translate(_SPELLINGS)
    return "".join(_HALF_WIDTH.get(character, character) for character in text).strip(" ")


def lacking_in(name: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"[^0-9A-Z ().\-ｱ-ﾟ]", bank_spelling(name))))


def cut(spelt: str, width: int) -> str:
    """A kana goes with its ﾞ or ﾟ, without which it is another letter."""
    return spelt[: width - 1] if spelt[width : width + 1] in ("ﾞ", "ﾟ") else spelt[:width]

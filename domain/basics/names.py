"""Ids match whatever their width; names are kept as written."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated

from domain.basics.messages import Message, verbatim

# Only the width forms: full NFKC would also turn Ⅱ into II and ① into 1.
_WIDTH_FORMS = re.compile("[\u3000\uff01-\uffee]+")


class IsId:
    """Marks a field that is folded when it is read."""


Id = Annotated[str, IsId]


def fold_width(text: str) -> str:
    return text if text.isascii() else _WIDTH_FORMS.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)


def fold_id(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", fold_width(text)).split())


def suggestion(word: str, known: Iterable[str]) -> Message:
    """The nearest known word, or else a list of them."""
    choices = sorted(known)
    if nearest := get_close_matches(word, choices, n=1):
        return Message("ledger.did_you_mean", word=nearest[0])
    return Message("ledger.known_are", words=choices[:24]) if choices else verbatim("")


def point_number(text: str) -> str:
    """What all spellings of one 地点特定番号 share: its 22 digits. Any other id is left as it is."""
    digits = re.sub(r"[\s'\-‐‑–—−ー]", "", text)
    # A spreadsheet drops the zero that starts the number of every area but Okinawa.
    return digits.zfill(22) if re.fullmatch("[0-9]{21,22}", digits) else text

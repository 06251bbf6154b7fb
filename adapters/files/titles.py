"""What a title, a note or a heading states of its table: units, tax, interval, and which end its times are."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from adapters.files.options import Tax, TimeLabel

_ENERGY = re.compile(r"(?<![a-z/])((?:1,?000|千|百万|万)? ?[kmg]?wh)(?![a-z])")
_OTHER = re.compile(r"(?<![a-z/])([km]w(?![a-z])|(?:千|百万|万)円|銭)")
_SAYS_UNIT = re.compile(r"単位|\bunits? ?[:=]")
_TAX = "(?:消費)?税(?:等|額|等相当額|相当額)?"
_ENGLISH = " (?:consumption )?tax(?:es)?"
_INCLUDED = (
    f"{_TAX}込み?",
    "内税",
    f"{_TAX}[をが]?含(?:む|み|んだ|んでい(?:る|ます)|まれ(?:る|ます|てい(?:る|ます)))",
    rf"\b(?:incl(?:\.|uding|udes?|usive of)?|with|after){_ENGLISH}",
    r"\btax[ -]incl(?:uded|usive|\.)?",
)
_EXCLUDED = (
    f"{_TAX}(?:抜き?|は?別途?|[をは]?除[くきい])",
    "外税",
    f"{_TAX}[をはが]?含(?:まず|(?:ま|み|まれ|まれてい|んでい)(?:ない|ません))",
    rf"\b(?:excl(?:\.|uding|udes?|usive of)?|without|before|net of|not includ(?:e|ing)){_ENGLISH}",
    r"\btax[ -](?:excl(?:uded|usive|\.)?|not included)",
)
_DENIED = "(?:価格|金額|単価)?では?(?:な[いく]|ありません)"
TAX_WORDS = re.compile(f"(?i)(?:(?P<excluded>{'|'.join(_EXCLUDED)})|{'|'.join(_INCLUDED)})(?P<denied>{_DENIED})?")
_MINUTES = re.compile(
    r"(?<![0-9:時])(?P<count>60|30|15|10|5|1) ?"
    r"(?:分間?(?:値|間隔|単位|毎|ごと|平均|電力量|データ|(?= ?[km]?wh))|-?min(?:ute)?s?\b)"
    r"|(?<=[(\[/])(?P<bracketed>60|30|15|10|5|1)分(?=[)\],、])"
    r"|(?P<half>half[- ]hourly)"
    r"|(?<![0-9])[1一]時間(?:値|間隔|単位|毎|ごと|平均|電力量|データ)|(?<=[(\[/])1時間|\bhourly"
)
_LABEL = re.compile(r"(?:時刻|時間|日時)は.{0,12}?(開始|終了)")


class Stated(NamedTuple):
    unit: str
    # False where the row may be about something else, such as a plant's yearly output.
    is_sure: bool


def stated_units(rows: Iterable[Sequence[str]]) -> list[Stated]:
    found = []
    for cells in rows:
        filled = [unicodedata.normalize("NFKC", cell[:500]).casefold() for cell in cells if cell.strip()]
        text = " ".join(filled)
        says_unit = bool(_SAYS_UNIT.search(text))
        units = _ENERGY.findall(text) + (_OTHER.findall(text) if says_unit else [])
        is_sure = says_unit or (len(filled) == 1 and not re.search(r"[0-9] ?[kmg]?wh", text))
        found += [Stated(re.sub("1,?000", "千", unit).replace(" ", ""), is_sure) for unit in units]
    return found


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:2000]).casefold()


def row_text(cells: Sequence[str]) -> str:
    return " ".join(cell.strip() for cell in cells if cell.strip())


def taxes_in(text: str) -> list[Tax]:
    found = TAX_WORDS.finditer(_folded(text))
    return ["excluded" if bool(each["excluded"]) != bool(each["denied"]) else "included" for each in found]


def intervals_in(text: str) -> list[int]:
    """In minutes."""
    found = _MINUTES.finditer(_folded(text))
    return [int(each["count"] or each["bracketed"] or (30 if each["half"] else 60)) for each in found]


def labels_in(text: str) -> list[TimeLabel]:
    return ["start" if each == "開始" else "end" for each in _LABEL.findall(_folded(text))]

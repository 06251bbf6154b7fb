"""Dates, times and months as they are typed in Japan or kept by Excel."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache

from domain.basics.messages import Message, Refusal
from domain.basics.time import FIRST_YEAR, LAST_YEAR, Month, at

DAY_SECONDS = 86_400
EXCEL_EPOCH = datetime(1899, 12, 30)
_ERAS = {"r": date(2019, 5, 1), "h": date(1989, 1, 8), "s": date(1926, 12, 25)}
_ERA_LETTERS = {"令": "r", "平": "h", "昭": "s"}
_YEAR = r"(?:(?P<era>令和?|平成?|昭和?|[rhs])\.? ?(?P<era_year>元|[0-9]{1,2})|(?P<year>[0-9]{4}))"
_YEAR_MONTH = rf"{_YEAR} ?[-/.年] ?(?P<month>[0-9]{{1,2}})"
_WEEKDAYS = ("月mon", "火tue", "水wed", "木thu", "金fri", "土sat", "日sun")
_WEEKDAY = r"(?: ?\(? ?(?P<weekday>[月火水木金土日]|mon|tue|wed|thu|fri|sat|sun)(?:曜日?|[a-z]*day)?(?:・?祝)? ?\)?)?"
_DATES = (
    re.compile(rf"{_YEAR_MONTH} ?[-/.月] ?(?P<day>[0-9]{{1,2}})(?![0-9])(?: ?日(?!曜))?{_WEEKDAY}"),
    re.compile(rf"(?P<year>(?:19|20)[0-9]{{2}})(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}}){_WEEKDAY}"),
)
_MONTHS = re.compile(rf"{_YEAR_MONTH} ?(?:月[分度]?)?"), re.compile(r"(?P<year>(?:19|20)[0-9]{2})(?P<month>[0-9]{2})")
_ZONE = r" ?(?P<zone>z|utc|jst|[-+][0-9]{2}(?::?[0-5][0-9])?)?"
_CLOCKS = (
    re.compile(
        r"(?P<half>午前|午後)? ?(?P<hour>[0-9]{1,2})(?::(?=[0-9]{2})|時)(?P<minute>[0-9]{1,2})?分?"
        rf"(?::?(?P<second>[0-9]{{2}}(?:\.[0-9]+)?)秒?)? ?(?P<meridiem>am|pm)?{_ZONE}"
    ),
    re.compile(rf"(?P<hour>[0-9]{{2}})(?P<minute>[0-9]{{2}})(?P<second>[0-9]{{2}})?{_ZONE}"),
)
_SERIAL = re.compile(r"[1-7][0-9]{4}(\.[0-9]+)?")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().translate(str.maketrans("−‐–ー", "----")).split())


def _era_and_year(parts: dict[str, str]) -> tuple[date | None, int]:
    if not parts.get("era"):
        return None, int(parts["year"])
    era = _ERAS[_ERA_LETTERS.get(parts["era"][0], parts["era"])]
    return era, era.year - 1 + int(parts["era_year"].replace("元", "1"))


def _date_of(found: re.Match[str], text: str) -> date:
    parts = found.groupdict()
    era, year = _era_and_year(parts)
    try:
        day = date(year, int(parts["month"]), int(parts.get("day", 1)))
    except ValueError:
        raise Refusal(Message("file.impossible_date", value=text)) from None
    # Papers dated in 平成 ran on into 令和, so only a date before its era is impossible.
    if not FIRST_YEAR <= year <= LAST_YEAR or (era and Month.of(day) < Month.of(era)):
        raise Refusal(Message("file.impossible_date", value=text))
    if parts.get("weekday") and parts["weekday"] not in _WEEKDAYS[day.weekday()]:
        raise Refusal(Message("file.wrong_weekday", value=text))
    return day


def _serial_seconds(serial: str, text: str) -> int:
    """Excel counts days. Too few decimals cannot name a second, so they must come to a whole minute."""
    seconds = round(Fraction(serial) * DAY_SECONDS)
    if seconds % 60 and len(serial.partition(".")[2]) < 8:
        raise Refusal(Message("file.not_a_time", value=text))
    return seconds


def clock_seconds(folded: str) -> int | None:
    """From midnight JST: 24:00 is a whole day, and an offset can carry a time into another day."""
    found = next(filter(None, (pattern.fullmatch(folded) for pattern in _CLOCKS)), None)
    if not found:
        return None
    parts = found.groupdict()
    hour, minute, second = int(parts["hour"]), int(parts["minute"] or 0), Fraction(parts["second"] or 0)
    if half := parts.get("half") or parts.get("meridiem"):
        # 午前12時 and 午後12時 are each used for both noon and midnight.
        if hour > (11 if parts["half"] else 12):
            return None
        hour = hour % 12 + 12 * (half in ("午後", "pm"))
    seconds, zone = round(hour * 3600 + minute * 60 + second), (parts["zone"] or "jst").replace(":", "")
    if minute > 59 or second >= 60 or seconds > DAY_SECONDS:
        return None
    if zone[0] in "+-":
        offset = int(zone[:3]) * 3600 + int(zone[0] + (zone[3:] or "0")) * 60
        return seconds - offset + 9 * 3600 if abs(offset) <= 14 * 3600 else None
    return seconds if zone == "jst" else seconds + 9 * 3600


def time_of_day(text: str) -> int | None:
    folded = plain(text)
    return _serial_seconds(folded, text) if re.fullmatch(r"0\.[0-9]+", folded) else clock_seconds(folded)


def read_moment(text: str) -> datetime:
    """A date alone is its midnight."""
    folded = plain(text)
    if _SERIAL.fullmatch(folded):
        moment = EXCEL_EPOCH + timedelta(seconds=_serial_seconds(folded, text))
        if FIRST_YEAR <= moment.year <= LAST_YEAR:
            return moment
    for pattern in _DATES:
        if found := pattern.match(folded):
            rest = folded[found.end() :].removeprefix("t").strip()
            if (seconds := clock_seconds(rest) if rest else 0) is None:
                raise Refusal(Message("file.not_a_time", value=text))
            return at(_date_of(found, text)) + timedelta(seconds=seconds)
    raise Refusal(Message("file.not_a_date", value=text))


def read_date(text: str) -> date:
    moment = read_moment(text)
    if moment != at(moment.date()) or re.search("24[:時]", plain(text)):
        raise Refusal(Message("file.date_with_time", value=text))
    return moment.date()


def western_year(text: str) -> str:
    """令和3年度 as 2021. Any other text is left as it is."""
    found = re.fullmatch(f"{_YEAR}(?:年度?)?", plain(text))
    return str(_era_and_year(found.groupdict())[1]) if found and found["era"] else text


def read_month(text: str) -> Month:
    folded = plain(text)
    # A spreadsheet turns 2025.10 into 2025.1.
    if not re.fullmatch(r"[0-9]{4}\.1", folded):
        for pattern in _MONTHS:
            if found := pattern.fullmatch(folded):
                return Month.of(_date_of(found, text))
    try:
        # It also turns a typed month into that month's first day.
        if (day := read_date(text)).day == 1:
            return Month.of(day)
    except Refusal:
        pass
    raise Refusal(Message("file.not_a_month", value=text))

"""How a paper writes a word, a day and an amount. Papers are in Japanese, whatever the user's language."""

from datetime import date
from typing import Any

from domain.basics.messages import Message


def ja(key: str, /, **values: Any) -> str:
    return Message(f"paper.{key}", **values).text("ja")


def day_text(day: date) -> str:
    return f"{day.year}年{day.month}月{day.day}日"


def yen_text(yen: int) -> str:
    return f"{yen:,}".replace("-", "△")

"""A fault may quote an option, or a key of a mapping. On a page it names the control that does the same."""

from domain.basics.messages import Message
from domain.basics.words import texts_of

_STATEMENTS = ("file.by_option", "file.by_mapping")


def _control(name: str, value: str) -> dict[str, object]:
    """An option's or a mapping's key and value, as the page calls them."""
    words, name = texts_of("control"), name.replace("-", "_")
    return {
        "name": Message(f"control.{name}") if name in words else name,
        "value": Message(f"control.{value}") if value in words else value,
    }


def for_page(message: Message) -> Message:
    """Also the messages within it."""
    values = {key: for_page(each) if isinstance(each, Message) else each for key, each in message.values.items()}
    if message.key in _STATEMENTS:
        values = _control(str(values.get("name") or values["key"]), str(values["value"]))
    return Message(message.key, **values)

"""What was worded for a terminal, or stored in English, as a page says it."""

import re

from domain.basics.messages import Message, verbatim
from domain.basics.words import texts_of

# The reasons that commands record where nobody typed one.
_OWN_REASONS = {
    "import": "because.import",
    "issue": "because.issue",
    "export": "because.export",
    "forget": "because.forget",
    "account names": "because.account_names",
    "bank statement": "because.bank_statement",
    "bank match": "because.bank_match",
    "payment": "because.payment",
    "refund": "because.refund",
    "set-off": "because.set_off",
    "carry": "because.carry",
    "time_stamp": "because.time_stamp",
    "auction": "because.auction",
    "award confirmed": "because.award_confirmed",
    "award lapsed": "because.award_lapsed",
    "award released": "because.award_released",
    "baseline: High 4 of 5": "because.baseline",
    "notice": "because.notice",
    "objection": "because.objection",
    "agreement": "because.agreement",
    "claim": "because.claim",
    "due": "because.due",
    "approval": "approval.state_approved",
    "approved": "approval.state_approved",
    "rejected": "approval.state_rejected",
    "withdrawn": "approval.state_withdrawn",
    "transfer": "approval.action_transfer",
    "approvals": "because.approvals",
}
# A text that ends in a `slot_label`.
_SLOT = re.compile(r"(.*\d{4}-\d\d-\d\d \d\d:\d\d) \(#(\d\d?)\)")


def reason_of(text: str) -> Message:
    return Message(_OWN_REASONS[text]) if text in _OWN_REASONS else verbatim(text)


def _value(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_value(each) for each in value]
    if isinstance(value, str) and (slot := _SLOT.fullmatch(value)):
        return Message("web.slot_at", when=slot[1], number=slot[2])
    return for_page(value) if isinstance(value, Message) else value


def _control(name: str, value: str) -> dict[str, object]:
    """An option's or a mapping's key and value, as the page calls the control that does the same."""
    words, name = texts_of("control"), name.replace("-", "_")
    return {
        "name": Message(f"control.{name}") if name in words else name,
        "value": Message(f"control.{value}") if value in words else value,
    }


def for_page(message: Message) -> Message:
    """`on_page_topic.name` stands in for a `topic.name` that names a command, an option or a position."""
    topic, _, name = message.key.partition(".")
    key = f"on_page_{message.key}" if name in texts_of(f"on_page_{topic}") else message.key
    if message.key in ("file.by_option", "file.by_mapping"):
        stated = message.values
        return Message(key, **_control(str(stated.get("name") or stated["key"]), str(stated["value"])))
    return Message(key, **{name: _value(value) for name, value in message.values.items()})

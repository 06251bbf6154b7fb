"""How a party keeps its own books."""

from domain.events.base import Record


class AccountName(Record):
    """What a party's accounting package calls one account or tax category of the journal."""

    TYPE, KEY, SUBJECT = "account_name", ("party", "account"), ""

    party: str
    account: str
    name: str

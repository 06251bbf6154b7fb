"""What a bank's statement says, and whose names a clerk has confirmed."""

from datetime import date

from domain.basics.time import Month
from domain.events.base import Record


class BankLine(Record):
    """One line of a statement. A payment that it was matched to has the line's id as its own."""

    TYPE, KEY, SUBJECT = "bank_line", ("account", "line_id"), "account"

    # Bank, branch and number: `0001-001-1234567`.
    account: str
    line_id: str
    on: date
    # Negative where it left the account.
    yen: int
    name: str
    reference: str = ""
    # The bank takes back an earlier line.
    is_reversal: bool = False
    # A clerk has said that it is no payment of any document.
    dismissed: bool = False

    @property
    def period(self) -> str:
        return Month.of(self.on)


class ConfirmedName(Record):
    """A name on statements that a clerk has matched to a party."""

    TYPE, KEY, SUBJECT = "bank_name", ("name", "party"), ""

    name: str
    party: str

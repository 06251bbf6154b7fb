"""An event-sourced ledger that settles Japanese electricity contracts by the half hour."""

from adapters.json_form import to_json
from adapters.store.application import LedgerApplication
from domain.basics.messages import Message, Refusal
from domain.basics.words import add_words
from komacho.commands.evidence import verify_bundle
from komacho.ledger import Ledger
from komacho.queries.templates import template

__all__ = ["Ledger", "LedgerApplication", "Message", "Refusal", "template", "to_json", "verify_bundle"]


add_words(__name__)

"""An event-sourced ledger that settles Japanese electricity contracts by the half hour."""

from adapters.json_form import to_json
from domain.messages import Message, Refusal
from komacho.ledger import Ledger
from komacho.usecases.evidence import verify_bundle
from komacho.usecases.importing import template

__all__ = ["Ledger", "Message", "Refusal", "template", "to_json", "verify_bundle"]

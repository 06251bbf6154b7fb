"""What `import komacho` offers."""

from adapters.json_form import to_json
from adapters.store.application import LedgerApplication
from domain.basics.messages import Message, Refusal
from komacho.commands.approvals.asking import Waiting
from komacho.commands.evidence import verify_bundle
from komacho.ledger import Ledger
from komacho.queries.templates import template

__all__ = ["Ledger", "LedgerApplication", "Message", "Refusal", "Waiting", "template", "to_json", "verify_bundle"]

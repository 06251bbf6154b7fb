"""An event-sourced ledger that settles Japanese electricity contracts by the half hour."""

from typing import TYPE_CHECKING

from domain.basics.words import add_words

__all__ = ["Ledger", "LedgerApplication", "Message", "Refusal", "Waiting", "template", "to_json", "verify_bundle"]

if TYPE_CHECKING:
    from adapters.json_form import to_json
    from adapters.store.application import LedgerApplication
    from domain.basics.messages import Message, Refusal
    from komacho.commands.approvals.asking import Waiting
    from komacho.commands.evidence import verify_bundle
    from komacho.ledger import Ledger
    from komacho.queries.templates import template
else:
    # Loaded on first use, since the program passes through here before it can answer Ctrl-C.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'komacho' has no attribute {name!r}")
        from komacho import public

        return getattr(public, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


add_words(__name__)

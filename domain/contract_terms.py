"""A contract's terms as an event."""

from pydantic import SerializeAsAny, field_validator

from domain.events.base import Record
from domain.forms import FORMS
from domain.settlement.terms import Terms


class ContractTerms(Record):
    TYPE, KEY, SUBJECT = "terms", ("contract",), "contract"

    contract: str
    terms: SerializeAsAny[Terms]

    @field_validator("terms", mode="before")
    @classmethod
    def _of_its_form(cls, terms: object) -> object:
        if isinstance(terms, dict) and terms.get("form") not in FORMS:
            raise ValueError(f"unknown form {terms.get('form')!r}")
        return FORMS[terms["form"]].terms.model_validate(terms) if isinstance(terms, dict) else terms

"""A contract's terms and their amendments, as events."""

from datetime import date

from pydantic import SerializeAsAny, field_validator

from domain.events.base import Record
from domain.forms import FORMS
from domain.settlement.terms import Terms


class TermsRecord(Record):
    SUBJECT = "contract"

    contract: str
    terms: SerializeAsAny[Terms]

    @field_validator("terms", mode="before")
    @classmethod
    def _of_its_form(cls, terms: object) -> object:
        if isinstance(terms, dict) and terms.get("form") not in FORMS:
            raise ValueError(f"unknown form {terms.get('form')!r}")
        return FORMS[terms["form"]].terms.model_validate(terms) if isinstance(terms, dict) else terms


class ContractTerms(TermsRecord):
    TYPE, KEY = "terms", ("contract",)


class Amendment(TermsRecord):
    """変更契約: the whole terms, as they stand from a day."""

    TYPE, KEY = "amendment", ("contract", "effective_from")

    effective_from: date

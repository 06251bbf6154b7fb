"""A contract's terms and their amendments, as events."""

from datetime import date
from typing import Any, Self

from pydantic import SerializeAsAny, ValidationInfo, field_validator

from domain.events.base import Record
from domain.forms import FAMILIES, FAMILY_NAMES, FORMS
from domain.settlement.form import Form
from domain.settlement.terms import Terms


class TermsRecord(Record):
    SUBJECT = "contract"

    contract: str
    # Only under a user's form, whose name does not tell how to read the terms.
    family: str | None = None
    terms: SerializeAsAny[Terms]

    @field_validator("terms", mode="before")
    @classmethod
    def _of_its_form(cls, terms: object, info: ValidationInfo) -> object:
        if not isinstance(terms, dict):
            return terms
        family = next((each for each in FAMILIES if each.name == info.data.get("family")), None)
        form = FORMS.get(family.built_in[0] if family else terms.get("form", ""))
        if form is None:
            raise ValueError(f"unknown form {terms.get('form')!r}")
        return form.terms.model_validate(terms)

    @classmethod
    def of(cls, terms: Terms, kind: type[Form], **more: Any) -> Self:
        if terms.form in FORMS:
            return cls(contract=terms.id, terms=terms, **more)
        return cls(contract=terms.id, family=FAMILY_NAMES[kind], terms=terms.under_own_form(), **more)


class ContractTerms(TermsRecord):
    TYPE, KEY = "terms", ("contract",)


class Amendment(TermsRecord):
    """変更契約: the whole terms, as they stand from a day."""

    TYPE, KEY = "amendment", ("contract", "effective_from")

    effective_from: date

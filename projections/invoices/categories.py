"""A month's invoice categories. Each is issued by itself, as a 適格請求書 or another kind for each payer."""

from dataclasses import dataclass

from domain.settlement.form import DAMAGES, Form
from domain.settlement.statement import Document, Statement
from projections.invoices.register import MonthRegister


@dataclass(frozen=True)
class InvoiceCategory:
    name: str
    documents: tuple[Document, ...]
    is_issued: bool
    # Whether a gap leaves its documents unknown.
    is_withheld: bool

    @property
    def is_awaited(self) -> bool:
        """Damages are rare, so a month without any is whole without them."""
        return not self.is_issued and (self.name != DAMAGES or self.is_withheld or bool(self.documents))


def categories_of(form: Form, register: MonthRegister, statement: Statement) -> list[InvoiceCategory]:
    return [
        InvoiceCategory(
            name,
            tuple(document for document in statement.documents if document.category == name),
            register.is_issued(name),
            name in statement.withheld,
        )
        for name in form.categories
    ]

"""What a TOML file is, and whether the form allows it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from typing import Annotated, Any

from adapters.files.fields import fields_of, word
from adapters.files.form_files import built_in_name
from adapters.files.kinds import KINDS, SERIES_KINDS, VOID, RecordKind
from adapters.files.layout import mappable
from adapters.files.mapping import MappingFile
from adapters.files.numbers import factor_of
from adapters.files.offers import OfferedRecord
from adapters.files.options import INTERVALS, check_choice
from adapters.files.toml_files import TomlModels
from domain.basics.messages import Message, Refusal
from domain.basics.names import Id, fold_id, suggestion
from domain.contract_terms import Amendment, ContractTerms
from domain.events.base import Column, Model, Origin, Record, Stream
from domain.forms import FORMS
from domain.own_forms import FindOwn, lineage
from domain.settlement.form import Form, reading_faults
from domain.wholesale.auction import Auction
from domain.wholesale.forms import WholesaleForm
from domain.wholesale.products import PRODUCT_NAMES

# Reads the table that `units_from` names, as rows of a kind.
UnitTable = Callable[[str, RecordKind], list[dict[str, Any]]]


def _form(data: dict[str, Any], find: FindOwn) -> Form:
    """For a user's form, the built-in one at its root: only the ledger can tell which of its versions will stand."""
    key = next((key for key in data if word(key) in ("form", "様式")), None)
    if key is None:
        raise Refusal(Message("terms.no_form", known=sorted(FORMS)))
    name = data[key] = built_in_name(str(data[key])) or fold_id(str(data[key]))
    return FORMS[lineage(name, find).root]


def auction_faults(auction: Auction, form: Form) -> Iterator[Message]:
    if not isinstance(form, WholesaleForm):
        yield Message("terms.no_auctions", form=form.name)
        return
    first_day = date(auction.fiscal_year or form.fiscal_year, 4, 1)
    for key in form.lacking(first_day, "products"):
        yield Message("form.no_value_yet", form=form.name, key=key, day=first_day)
    yield from reading_faults(auction.readings, form.auction_readings)
    for product in (each for each in auction.floors if each not in PRODUCT_NAMES):
        yield Message("terms.unknown_key", key=f"floors.{product}", hint=suggestion(product, PRODUCT_NAMES))
    if auction.seller:
        yield from auction.seller.faults("seller")


def _with_units(data: dict[str, Any], form: Form, unit_table: UnitTable) -> None:
    """A table may give a DR unit a row for each site. Its other values must then agree, or be left empty."""
    model = fields_of(form.terms)["units"].type
    fields = [replace(each, required=each.name == "id") for each in fields_of(model).values()]
    fields[0] = replace(fields[0], column=type(fields[0].column)("unit", *fields[0].column.headings))
    units: dict[str, dict[str, Any]] = {}
    for row in unit_table(str(data.pop("units_from")), RecordKind(ContractTerms, fields, ("id",))):
        unit = units.setdefault(row["id"], {})
        for name, value in row.items():
            if isinstance(value, tuple):
                unit[name] = list(dict.fromkeys([*unit.get(name, ()), *value]))
            elif unit.setdefault(name, value) != value:
                raise Refusal(Message("terms.unit_rows_differ", unit=row["id"], key=name))
    own = data.get("units", [])
    data["units"] = [*own, *units.values()] if isinstance(own, list) else own


class _Amending(Model):
    """The keys that make a contract file an amendment."""

    effective_from: Annotated[date, Column("変更日", "適用開始日")]
    void: Annotated[bool, VOID.column] = False


class _Withdrawing(Model):
    id: Annotated[Id, Column("契約番号")]


def _amending(data: dict[str, Any], models: TomlModels) -> _Amending | None:
    """Takes its keys out of the data."""
    own = {each for field in fields_of(_Amending).values() for each in field.words}
    taken = {key: data.pop(key) for key in list(data) if word(key) in own}
    return models.build(_Amending, taken) if taken else None


def offer_of(
    data: dict[str, Any], models: TomlModels, unit_table: UnitTable, origin: Origin, find: FindOwn
) -> tuple[Stream, OfferedRecord] | None:
    if "auction" in map(word, data):
        form, auction = _form(data, find), models.build(Auction, data)
        models.faults += (
            [(0, fault) for fault in auction_faults(auction, form)] if auction and auction.form in FORMS else []
        )
        return (auction.stream, OfferedRecord(auction.key, auction, origin)) if auction else None
    amending = _amending(data, models)
    if amending and amending.void:
        return _withdrawal(data, models, amending.effective_from, origin)
    if models.faults:
        return None
    form = _form(data, find)
    if "units_from" in data and "units" in fields_of(form.terms):
        _with_units(data, form, unit_table)
    if (terms := models.build(form.terms, data)) is None:
        return None
    models.faults += [(0, fault) for fault in (form.faults(terms) if terms.form in FORMS else terms.faults())]
    record: Record = ContractTerms.of(terms, type(form))
    if amending:
        record = Amendment.of(terms, type(form), effective_from=amending.effective_from)
    return record.stream, OfferedRecord(record.key, record, origin)


def _withdrawal(
    data: dict[str, Any], models: TomlModels, day: date, origin: Origin
) -> tuple[Stream, OfferedRecord] | None:
    """The amendment's own file, with `void = true` added, withdraws it too."""
    own = fields_of(_Withdrawing)["id"].words
    named = models.build(_Withdrawing, {key: value for key, value in data.items() if word(key) in own})
    return (Stream(Amendment.TYPE, named.id), OfferedRecord((named.id, day), None, origin)) if named else None


def mapping_of(data: dict[str, Any], models: TomlModels) -> MappingFile | None:
    mapping = models.build(MappingFile, data)
    if mapping is None:
        return None
    if mapping.kind not in KINDS:
        raise Refusal(Message("terms.unknown_value", key="kind", value=mapping.kind, known=list(KINDS)))
    known, fields = mappable(mapping.kind), {each.name: each for each in KINDS[mapping.kind].fields}
    for table, names in ("columns", known), ("ignore", known), ("fixed", [name for name in fields if name != "slot"]):
        for name in (name for name in getattr(mapping, table) if name not in names):
            models.faults.append((0, Message("terms.unknown_key", key=f"{table}.{name}", hint=suggestion(name, names))))
    for name, text in mapping.fixed.items():
        if name in fields:
            fields[name].read(text)
    check_choice("interval", mapping.interval, INTERVALS if mapping.kind in SERIES_KINDS else (30,))
    if mapping.slots_from and mapping.kind not in SERIES_KINDS:
        models.faults.append((0, Message("terms.unknown_key", key="slots_from", hint="")))
    if mapping.measure:
        measure = SERIES_KINDS[mapping.kind].value.measure if mapping.kind in SERIES_KINDS else None
        if not measure or not (
            factor_of(mapping.measure, measure) or (measure == "kWh" and factor_of(mapping.measure, "kW"))
        ):
            known = ["Wh", "kWh", "MWh", "kW", "MW"] if measure == "kWh" else []
            raise Refusal(Message("terms.unknown_value", key="measure", value=mapping.measure, known=known))
    return mapping.model_copy(update={"aliases": {fold_id(name): unit for name, unit in mapping.aliases.items()}})

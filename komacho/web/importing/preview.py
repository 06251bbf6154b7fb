"""What an import would change, or why it is refused. What was typed into a form goes the way of a file."""

from collections.abc import Mapping, Sequence
from hashlib import sha256

from fastapi import Response

from adapters.files.headings import heading_of
from adapters.files.offers import FileReport
from domain.basics.messages import Message
from komacho.commands.importing import Imported
from komacho.queries.imports.wording import role_of
from komacho.web.importing.waiting import Choices, Upload, local
from komacho.web.visit import Visit

# Faults and notices about a table's headings, which picking its columns mends.
_OF_HEADINGS = (
    "file.no_header",
    "file.lacks_columns",
    "file.misspelt_column",
    "file.unknown_measure",
    "file.lookalike",
    "file.column_twice",
    "file.two_kinds",
    "file.skipped_sheet",
)
_OF_CHOICES = (
    "file.bare_time",
    "file.hourly",
    "file.hourly_day",
    "file.shorter",
    "file.odd_interval",
    "file.empty_value",
    "file.incomplete_half_hour",
    "file.other_encoding",
    "file.not_in_encoding",
)
_TABLES_OFFERED = 12


def _cause(message: Message) -> Message:
    why = message.values.get("why")
    return why if isinstance(why, Message) else message


def _tables_with(messages: Sequence[Message], causes: Sequence[str]) -> list[str]:
    names = (str(each.values["file"]) for each in messages if _cause(each).key in causes and "file" in each.values)
    return [name for name in dict.fromkeys(names) if not name.lower().endswith(".xml")][:_TABLES_OFFERED]


def _columns_read(report: FileReport) -> list[Message]:
    """Those whose heading is not simply the name of what they hold."""
    kind, read = next(iter(report.kinds), ""), []
    for heading, name in report.columns.items():
        field = Message("upload.whole_day") if name.startswith("slots ") else role_of(kind, name)
        if heading != name and not field.text("ja").startswith(heading_of(heading).bare):
            read.append(Message("upload.read_as", heading=heading, field=field))
    return read


def digest_of(result: Imported) -> str:
    """Of all that the preview shows of the ledger."""
    values = [(each.change, each.subject, each.key, each.fields) for each in result.values]
    return sha256(ascii([result.changes, result.corrections, result.stale, values]).encode()).hexdigest()


def show_preview(visit: Visit, waiting: Upload, result: Imported, has_moved: bool = False) -> Response:
    remembered = _tables_with(result.notices, ("file.by_remembered", "file.remembered_with"))
    notices = [*result.doubts, *result.notices]
    return visit.page(
        "importing/preview",
        waiting=waiting,
        result=result,
        digest=digest_of(result),
        has_moved=has_moved,
        columns_read=_columns_read,
        files=[each for each in result.files if each.kinds != ("mapping",)],
        notices=[_cause(each) for each in notices] if waiting.is_typed else notices,
        unknown=_tables_with(result.notices, _OF_HEADINGS),
        mapped=list(dict.fromkeys([*waiting.picks, *remembered])),
    )


def show_refusal(visit: Visit, waiting: Upload, faults: Sequence[Message]) -> Response:
    """The files stay waiting, unless they have waited too long."""
    shown = [each for each in faults if each.key != "file.nothing_recorded"]
    if faults[0].key in ("web.upload_gone", "web.no_files"):
        return visit.page("importing/import", 400, waiting=waiting, faults=shown)
    unknown = _tables_with(faults, _OF_HEADINGS)
    in_rows = (str(each.values["file"]) for each in faults if each.key in ("file.at_row", "file.at_cell"))
    others = [
        each for each in dict.fromkeys([*waiting.picks, *in_rows]) if not each.lower().endswith((".toml", ".xml"))
    ]
    return visit.page(
        "importing/refused",
        400,
        waiting=waiting,
        faults=shown,
        names=[path.name for path in waiting.paths(visit)],
        unknown=unknown,
        mapped=[each for each in others if each not in unknown][:_TABLES_OFFERED],
        needs_choice=any(_cause(each).key in _OF_CHOICES for each in faults),
    )


def check(visit: Visit, waiting: Upload) -> Response:
    with visit.attempt() as faults:
        return show_preview(visit, waiting, waiting.run(visit, dry_run=True))
    return show_refusal(visit, waiting, faults)


def preview_typed(
    visit: Visit,
    files: Mapping[str, bytes],
    reason: str,
    back: str | None = None,
    revise: tuple[str, Mapping[str, Sequence[str]]] | None = None,
    onward: str = "",
) -> Response:
    """Raises the refusal, for the form to show beside what was typed.

    `back` is where to go once it is recorded or given up, and `onward` where to go only once it is recorded.
    `revise` is an address that shows the form again, and what to post to it.
    """
    visit.writer()
    token = visit.site.uploads.keep_typed(visit.name, files)
    form = (revise[0], {name: list(typed) for name, typed in revise[1].items() if name != "csrf"}) if revise else None
    # Typing a value that was corrected since gives the same bytes as before, and is meant.
    waiting = Upload(
        token, reason, Choices(again="yes"), is_typed=True, back=local(back or ""), revise=form, onward=onward
    )
    return show_preview(visit, waiting, waiting.run(visit, dry_run=True))

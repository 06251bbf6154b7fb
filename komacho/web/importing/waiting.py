"""Files that wait to be recorded, and all that the clerk has said about them. Each page hands this on to the next."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Literal

from fastapi import Depends, Form
from pydantic import TypeAdapter, ValidationError

from adapters.files.mapping import MappingFile, mapping_text
from domain.basics.messages import Message, Refusal
from komacho.commands.importing import Imported
from komacho.web.visit import Field, Visit, given

Label = Literal["", "start", "end"]
Tax = Literal["", "included", "excluded"]
# The address of the form that was typed into, and its fields.
Revise = tuple[str, dict[str, list[str]]]
_PICKS: TypeAdapter[dict[str, MappingFile]] = TypeAdapter(dict[str, MappingFile])
_REVISE: TypeAdapter[Revise | None] = TypeAdapter(Revise | None)


def local(address: str) -> str:
    """Or nothing, if it could lead to another site."""
    return address if re.fullmatch(r"/(?![/\\])[^\x00-\x20]*", address) else ""


@dataclass(frozen=True)
class Choices:
    """How the files are to be read, as the form's fields have it."""

    time_label: Annotated[Label, Form()] = ""
    interval: Annotated[Literal["", "60", "30", "15", "10", "5", "1"], Form()] = ""
    imbalance_tax: Annotated[Tax, Form()] = ""
    encoding: Annotated[str, Form()] = ""
    skip_empty: Annotated[str, Form()] = ""
    again: Annotated[str, Form()] = ""
    leave_undone: Annotated[str, Form()] = ""
    hash_only: Annotated[str, Form()] = ""

    @property
    def stated(self) -> dict[str, str]:
        return {name: value for name, value in vars(self).items() if value}


@dataclass(frozen=True)
class Upload:
    token: str
    reason: str = ""
    choices: Choices = field(default_factory=Choices)
    # The columns that were picked, by the name of the table that they were picked on.
    picks: dict[str, MappingFile] = field(default_factory=dict)
    # Whether the files were made from a form. If so, it may name where to go afterwards.
    is_typed: bool = False
    back: str = ""
    revise: Revise | None = None
    # Where to go once it is recorded, if not back: a page that exists only then.
    onward: str = ""

    @property
    def carried(self) -> dict[str, str]:
        """The hidden fields of a form that shows the reason and the choices itself."""
        fields = {
            "token": self.token,
            "picks": _PICKS.dump_json(self.picks, exclude_defaults=True).decode() if self.picks else "",
            "typed": "yes" * self.is_typed,
            "back": self.back,
            "onward": self.onward,
            "revise": _REVISE.dump_json(self.revise).decode() if self.revise else "",
        }
        return {name: value for name, value in fields.items() if value}

    def paths(self, visit: Visit) -> list[Path]:
        return visit.site.uploads.paths(visit.name, self.token)

    def run(self, visit: Visit, dry_run: bool) -> Imported:
        """What was picked goes along as mapping files, so that it is checked, recorded and kept like any other."""
        choices, paths = self.choices, list(self.paths(visit))
        with TemporaryDirectory(prefix="komacho-") as folder:
            for number, mapping in enumerate(self.picks.values(), 1):
                paths.append(Path(folder, f"{Message('upload.mapping_file', number=number).text(visit.lang)}.toml"))
                paths[-1].write_text(mapping_text(mapping), "utf-8")
            return visit.writer().import_files(
                *paths,
                reason=given(self.reason) or "import",
                dry_run=dry_run,
                encoding=given(choices.encoding),
                time_label=choices.time_label or None,
                interval=int(choices.interval) if choices.interval else None,
                imbalance_tax=choices.imbalance_tax or None,
                skip_empty=bool(choices.skip_empty),
                again=bool(choices.again),
                restore_undone=not choices.leave_undone,
                keep_originals=not choices.hash_only,
            )


def _waiting(
    choices: Annotated[Choices, Depends()],
    token: Field = "",
    reason: Field = "",
    picks: Field = "",
    typed: Field = "",
    back: Field = "",
    revise: Field = "",
    onward: Field = "",
) -> Upload:
    try:
        picked, form = _PICKS.validate_json(picks or "{}"), _REVISE.validate_json(revise or "null")
    except ValidationError:
        raise Refusal(Message("web.bad_request")) from None
    form = form if form and local(form[0]) else None
    return Upload(token, reason, choices, picked, bool(typed), local(back), form, local(onward))


Posted = Annotated[Upload, Depends(_waiting)]

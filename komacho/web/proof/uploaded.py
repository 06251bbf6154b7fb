"""Uploads that serve one request. What is said about them names them as the visitor does."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from fastapi import UploadFile

from domain.basics.messages import Message, Refusal
from komacho.web.visit import Visit


class Uploaded:
    def __init__(self, paths: Iterable[tuple[UploadFile, Path]]) -> None:
        self._paths = dict(paths)
        self._names = {str(path): path.name for path in self._paths.values()}

    def paths(self, files: Iterable[UploadFile]) -> list[Path]:
        """A field that was left empty comes as a file with no name, and has none."""
        return [self._paths[each] for each in files if each in self._paths]

    def required(self, file: UploadFile) -> Path:
        if file not in self._paths:
            raise Refusal(Message("web.no_files"))
        return self._paths[file]

    def reworded(self, messages: Iterable[Message]) -> tuple[Message, ...]:
        return tuple(
            Message(each.key, **{name: self._shown(value) for name, value in each.values.items()}) for each in messages
        )

    def _shown(self, value: object) -> object:
        if isinstance(value, Message):
            return self.reworded([value])[0]
        return self._names.get(str(value), value)


@contextmanager
def uploaded(visit: Visit, files: Sequence[UploadFile]) -> Iterator[Uploaded]:
    named = [each for each in files if each.filename]
    with visit.site.uploads.briefly(visit.name, named) if named else nullcontext(list[Path]()) as paths:
        held = Uploaded(zip(named, paths, strict=True))
        try:
            yield held
        except Refusal as refusal:
            refusal.messages = held.reworded(refusal.messages)
            raise

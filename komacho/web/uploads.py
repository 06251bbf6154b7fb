"""Uploaded files, kept between a dry run and its confirmation."""

import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory
from time import monotonic

from fastapi import UploadFile

from domain.basics.messages import Message, Refusal

_KEPT_SECONDS, _KEPT_EACH = 3600, 4


class Uploads:
    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="komacho-uploads-")
        self._waiting: dict[str, tuple[str, float, list[Path]]] = {}

    def close(self) -> None:
        self._folder.cleanup()

    def keep(self, owner: str, files: Sequence[UploadFile]) -> str:
        own = [token for token, (name, *_) in list(self._waiting.items()) if name == owner]
        for token, (_, until, _) in list(self._waiting.items()):
            if until < monotonic() or token in own[: 1 - _KEPT_EACH]:
                self.drop(token)
        if not (named := [file for file in files if file.filename]):
            raise Refusal(Message("web.no_files"))
        token, paths = token_hex(16), []
        for number, file in enumerate(named):
            # Only the last part of the name is used, in a folder of its own.
            name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", file.filename or "")[-1]).strip(". ")[-80:]
            paths.append(Path(self._folder.name, token, str(number), name or "upload"))
            paths[-1].parent.mkdir(parents=True)
            with paths[-1].open("wb") as copy:
                shutil.copyfileobj(file.file, copy)
        self._waiting[token] = owner, monotonic() + _KEPT_SECONDS, paths
        return token

    def keep_typed(self, owner: str, files: Mapping[str, bytes]) -> str:
        return self.keep(owner, [UploadFile(BytesIO(content), filename=name) for name, content in files.items()])

    def paths(self, owner: str, token: str) -> list[Path]:
        name, until, paths = self._waiting.get(token, ("", 0, []))
        if name != owner or until < monotonic():
            raise Refusal(Message("web.upload_gone"))
        return paths

    def drop(self, token: str) -> None:
        if self._waiting.pop(token, None):
            shutil.rmtree(Path(self._folder.name, token), ignore_errors=True)

    @contextmanager
    def briefly(self, owner: str, files: Sequence[UploadFile]) -> Iterator[list[Path]]:
        token = self.keep(owner, files)
        try:
            yield self.paths(owner, token)
        finally:
            self.drop(token)

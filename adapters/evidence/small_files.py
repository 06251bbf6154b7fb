"""Checkpoints, replies and certificates are a few kilobytes, whatever file a user names."""

from pathlib import Path

from domain.basics.messages import Message, Refusal


def read_small(path: Path, limit: int) -> bytes:
    """One byte past the limit, so that the parser meets a larger file as a damaged one."""
    try:
        with path.open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise Refusal(Message("ledger.cannot_read", path=path, detail=error.strerror)) from None

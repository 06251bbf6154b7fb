"""The `komacho` process. It imports next to nothing until Ctrl-C is taken care of."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import typer


class _Interruption:
    """Ctrl-C waits while the program loads: an import that is broken off can fail in any way, or swallow it."""

    def __init__(self) -> None:
        self.came = self.stops_at_once = False

    def __call__(self, *_: object) -> None:
        self.came = True
        if self.stops_at_once:
            raise KeyboardInterrupt


def app_for(words: Sequence[str]) -> "typer.Typer":
    from komacho.program import all_commands

    return all_commands(words)


def main() -> None:
    interruption, words = _Interruption(), sys.argv[1:]
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, interruption)
    # Nothing here multiplies matrices, and numpy would start a thread for each core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # What is imported lives to the end, so the collector need not look through it, now or later.
    gc.disable()
    from adapters.store import commits
    from domain.basics.messages import Message
    from komacho.cli.frame import lang_in
    from komacho.cli.streams import degrade_gracefully

    app = app_for(words)
    degrade_gracefully(sys.stdout, sys.stderr)
    gc.freeze()
    # Events are many small objects and little garbage. A contract's year of daily files is fewer than this.
    gc.set_threshold(200_000)
    gc.enable()
    # Nor need it search for garbage in a process that is ending.
    atexit.register(gc.freeze)
    try:
        try:
            interruption.stops_at_once = True
            if interruption.came:
                raise KeyboardInterrupt
            app(prog_name="komacho")
        finally:
            interruption.stops_at_once = False
    except BaseException as ending:
        # For `serve`, Ctrl-C is the usual way to end.
        if not interruption.came or (isinstance(ending, SystemExit) and not ending.code):
            raise
        told = Message("screen.interrupted_late" if commits.BEGUN.is_set() else "screen.interrupted")
        print(told.text(lang_in(words)), file=sys.stderr)
        sys.exit(130)

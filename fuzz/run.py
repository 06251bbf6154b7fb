"""Feeds each parser damaged files, and keeps those that end in a traceback, a crash or a hang."""

import argparse
import faulthandler
import multiprocessing
import os
import shutil
import sys
import time
import traceback
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory, gettempdir

from domain.basics.messages import Refusal
from fuzz.parsers import PARSERS, Parser


def _read(parser: Parser, path: Path) -> bool:
    """Whether it was not refused. What is said must have words in both languages."""
    try:
        messages, is_read = list(parser.read(path)), True
    except Refusal as refusal:
        messages, is_read = list(refusal.messages), False
    for message in messages:
        message.text("en"), message.text("ja")
    return is_read


def _keep(path: Path, name: str, case: int, options: argparse.Namespace) -> Path:
    options.out.mkdir(parents=True, exist_ok=True)
    return shutil.copyfile(path, options.out / f"{name}-{options.seed}-{case}{path.suffix}")


def _work(name: str, folder: str, options: argparse.Namespace, seconds: float, tally) -> None:
    """In a process of its own, since a library may hang or crash where Python cannot stop it."""
    os.chdir(folder)
    parser, seen = PARSERS[name], set()
    samples = [each.encode() if isinstance(each, str) else each for each in parser.samples()]
    path, deadline = Path("input" + parser.suffix), time.monotonic() + seconds
    for case in count(tally["cases"].value):
        if time.monotonic() > deadline:
            return
        rng = Random(f"{options.seed}/{case}")
        path.write_bytes(parser.damage(rng.choice(samples), rng.choice(samples), rng))
        tally["cases"].value += 1
        faulthandler.dump_traceback_later(options.hang, exit=True)
        try:
            tally["refused"].value += not _read(parser, path)
        except Exception as error:
            tally["failed"].value += 1
            last = traceback.extract_tb(error.__traceback__)[-1]
            if (place := (last.filename, last.lineno)) not in seen:
                seen.add(place)
                print(f"{_keep(path, name, case, options)}:\n{traceback.format_exc(-4)[-2000:]}", flush=True)
        faulthandler.cancel_dump_traceback_later()


def _campaign(name: str, options: argparse.Namespace) -> int:
    """The number of inputs that failed."""
    context, deadline = multiprocessing.get_context("spawn"), time.monotonic() + options.seconds
    tally = {key: context.RawValue("q") for key in ("cases", "refused", "failed")}
    while (left := deadline - time.monotonic()) > 0:
        with TemporaryDirectory(prefix="komacho-fuzzing-") as folder:
            worker = context.Process(target=_work, args=(name, folder, options, left, tally))
            worker.start()
            worker.join()
            if worker.exitcode:
                if not (path := Path(folder, "input" + PARSERS[name].suffix)).exists():
                    sys.exit(f"{name}: the samples could not be made")
                tally["failed"].value += 1
                print(f"{_keep(path, name, tally['cases'].value - 1, options)}: hung or crashed", flush=True)
    print(f"{name}:", ", ".join(f"{each.value:,} {key}" for key, each in tally.items()), flush=True)
    return tally["failed"].value


def main() -> None:
    command = argparse.ArgumentParser("python -m fuzz.run", description=__doc__)
    command.add_argument("--only", action="append", choices=list(PARSERS), help="a parser; default: all")
    command.add_argument("--seconds", type=float, default=600, help="for each parser")
    command.add_argument("--hang", type=float, default=20, help="seconds that one input may take")
    command.add_argument("--seed", type=int, default=1)
    command.add_argument("--out", type=Path, default=Path(gettempdir(), "komacho-fuzz"), help="for inputs that fail")
    options = command.parse_args()
    options.out = options.out.resolve()
    sys.exit(sum(_campaign(name, options) for name in options.only or PARSERS) > 0)


if __name__ == "__main__":
    main()

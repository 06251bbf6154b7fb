import json
import os
from itertools import count
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from komacho import Ledger
from komacho.main import app_for
from tests.browsing import chromium, pages_of, served, tab  # noqa: F401
from tests.given import LONG, Files, kansai_files
from tests.servers import NotInstalled, postgres_programs, postgres_server

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=600 if LONG else 40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_settings(tmp_path, tmp_path_factory, monkeypatch):
    for name in [name for name in os.environ if name.startswith("KOMACHO_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("KOMACHO_KEY", str(tmp_path / "key.pem"))
    monkeypatch.setenv("KOMACHO_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
    monkeypatch.setenv("KOMACHO_LANG", "en")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def postgres():
    try:
        postgres_programs()
    except NotInstalled as remedy:
        pytest.skip(str(remedy))
    with postgres_server() as new_database:
        yield new_database


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    return str(tmp_path / "ledger.db") if request.param == "sqlite" else request.getfixturevalue("postgres")()


@pytest.fixture
def new_ledger(tmp_path):
    opened, numbers = [], count()

    def make(location=None):
        opened.append(Ledger(location or tmp_path / f"ledger-{next(numbers)}.db", actor="clerk"))
        return opened[-1]

    yield make
    for each in opened:
        each.close()


@pytest.fixture
def ledger(new_ledger):
    return new_ledger()


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


@pytest.fixture
def kansai(ledger, files):
    """A year of K1 in which nine failed dispatches pass the cap."""
    ledger.import_files(files(kansai_files()))
    return ledger


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    def run(*words):
        words = [str(word) for word in words]
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            app_for(words)(words, prog_name="komacho")
        return Ran(ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def filled(new_ledger, location, files):
    ledger = new_ledger(location)
    ledger.import_files(files(kansai_files()))
    ledger.issue("K1", "2024-07", on="2024-09-13")
    return ledger

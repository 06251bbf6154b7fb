"""The API answers only as its description says."""

import pytest

from adapters.accounts import Accounts
from komacho.web.site import Site
from tests.komacho.test_web import client_of


@pytest.fixture
def client(kansai, tmp_path):
    with Site(kansai, Accounts(tmp_path / "accounts.json")) as site:
        yield client_of(site)


def test_every_route_describes_its_answer_and_its_refusals(client):
    description = client.get("/api/openapi.json").json()
    for operations in description["paths"].values():
        for answers in (each["responses"] for each in operations.values()):
            assert answers["200"]["content"]
            for status in "400", "422":
                assert answers[status]["content"]["application/json"]["schema"]["$ref"].endswith("/Refused")
    refused = client.get("/api/statement?contract=K1&months=x")
    assert refused.status_code == 400
    assert list(refused.json()) == description["components"]["schemas"]["Refused"]["required"]


@pytest.mark.parametrize("route", ["/api/import", "/api/bank", "/import"])
def test_too_many_files_are_refused_with_the_limit(route, client):
    answer = client.post(route, files=[("files", (f"{number}.csv", b"a")) for number in range(1001)])
    assert answer.status_code == 413 and "up to 1,000 files" in answer.text


def test_a_wrong_method_is_told_the_right_one(client):
    assert client.put("/api/bank").headers["allow"] == "GET, POST"

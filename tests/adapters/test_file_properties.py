"""Any form of a table gives the same facts, and any damage gives a clean refusal. Both are seeded."""

import random
from contextlib import suppress
from decimal import Decimal

import pytest

from komacho import Refusal, template
from tests.adapters.test_files import values
from tests.forms import SAMPLES, random_days, random_form
from tests.given import LONG, kansai_files
from tests.projections.test_wholesale import terms

TRIES = 200 if LONG else 15


@pytest.fixture
def prepared(kansai, files):
    kansai.import_files(
        files({"W.toml": terms("base_market", 9000, "market_fee = 0.5"), "R.toml": template("auction")})
    )
    kansai.issue("K1", "2024-04", on="2024-05-10")
    return kansai


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_table_in_a_random_form_gives_the_same_facts(kind, prepared, files):
    (added,) = (
        each.added + each.corrected for each in prepared.import_files(files({"plain.csv": SAMPLES[kind]})).changes
    )
    for seed in range(TRIES):
        result = prepared.import_files(
            files({"x.dat": random_form(kind, random.Random(f"{kind} {seed}"))}), dry_run=True
        )
        assert (result.would_record, [(each.kind, each.unchanged) for each in result.changes]) == (
            0,
            [(kind, added)],
        ), seed


@pytest.mark.parametrize("batch", range(2))
def test_days_in_a_random_layout_give_their_own_values_or_a_refusal(batch, ledger, files):
    for seed in range(batch * TRIES, (batch + 1) * TRIES):
        rng = random.Random(seed)
        given, needed, truth = random_days(rng)
        folder = files(given)
        wrong = [{}, {"interval": rng.choice([60, 15, 5])}, {**needed, "skip_empty": True}]
        try:
            ledger.import_files(folder, again=True, **needed)
        except Refusal as refusal:
            # Bare times in reverse order may not show which end they are.
            assert "--time-label" in refusal.text("en"), seed
            continue
        assert {(day, slot): Decimal(kwh) for day, slot, kwh in values(ledger)} == truth, seed
        for options in wrong:
            with suppress(Refusal):
                assert not ledger.import_files(folder, again=True, dry_run=True, **options).would_record, seed


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 8])):
        at = rng.randrange(len(content) + 1)
        junk = rng.choice(
            [
                rng.randbytes(rng.randint(1, 4)),
                rng.choice([b"\0", b'"', b",", b"\n", b"9" * 30, b"-", b"[", b"=", b"."]),
                b"",
            ]
        )
        content[at : at + rng.choice([0, 1, 1, 5, 10**6])] = junk
    return bytes(content)


@pytest.mark.parametrize("kind", [*SAMPLES, "contract", "auction", "mapping"])
def test_damaged_bytes_give_only_clean_refusals(kind, prepared, files):
    refused = 0
    for seed in range(TRIES):
        rng = random.Random(f"{kind} {seed}")
        if kind in SAMPLES:
            given = {"x.dat": damaged(rng.choice([SAMPLES[kind].encode(), random_form(kind, rng)]), rng)}
        else:
            given = {
                "x.toml": damaged(
                    kansai_files()["contract.toml"].encode() if kind == "contract" else template(kind), rng
                )
            }
        try:
            prepared.import_files(files(given), dry_run=True)
        except Refusal as refusal:
            refused += bool(refusal.text("ja") and refusal.text("en"))
    assert refused

"""Bundles with their sources, of several contracts, and as they arrive after passing through other hands."""

import json
import os
import shutil
import zipfile
from dataclasses import replace
from functools import partial
from hashlib import sha256
from io import BytesIO
from pathlib import Path

import bagit
import pytest

from adapters.evidence.bag import Bag
from adapters.evidence.members import Member, Members
from komacho import Ledger, Refusal, verify_bundle
from tests.bundles import faults, members, packed, resigned
from tests.given import STORED, Files, kansai_files, meter, refusal, said

MIXED = meter(5500, ["2024-07-30"]) + meter(5600, ["2024-07-30"], unit="GT2").partition("\n")[2]
WITH_THIRD = meter(5700, ["2024-07-29"]) + meter(5800, ["2024-07-29"], unit="HIDDEN").partition("\n")[2]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Three contracts, a file that two share, and one that the first shares with the third."""
    folder = tmp_path_factory.mktemp("made")
    files = Files(folder)
    with Ledger(folder / "three.db", actor="clerk") as ledger:
        for name, unit in ("K1", "GT1"), ("関西 2", "GT2"), ("SECRET", "HIDDEN"):
            ledger.import_files(files(kansai_files(name, unit)))
        ledger.import_files(files({"mixed.csv": MIXED, "third.csv": WITH_THIRD}))
        ledger.issue("K1", "2024-04", on="2024-05-10")
        options = {"key_file": folder / "key.pem", "sources": "own"}
        ledger.export("K1", "2024-04..2024-07", folder / "one.zip", **options)
        ledger.export_several(["K1", "関西 2"], "2023-04..2024-07", folder / "two.zip", reason="<b>報告", **options)
    return folder


@pytest.fixture
def three(made, new_ledger):
    shutil.copy(made / "key.pem", "key.pem")
    return new_ledger(shutil.copy(made / "three.db", "three.db"))


@pytest.fixture
def one(made, three):
    return members(shutil.copy(made / "one.zip", "bundle.zip"))


@pytest.fixture
def two(made, three):
    return members(shutil.copy(made / "two.zip", "bundle.zip"))


def source_path(text):
    return f"data/sources/{sha256(text.encode()).hexdigest()}.csv"


def left_out(result):
    return {Path(each.name).name: each.left_out for each in result.sources if each.left_out}


def test_a_contracts_own_files_are_enclosed_and_those_with_anothers_data_are_only_listed(one):
    checked = verify_bundle("bundle.zip")
    assert (checked.ok, checked.notices) == (True, ())
    assert left_out(checked) == {"mixed.csv": "holds_others", "third.csv": "holds_others"}
    plan = kansai_files()["plan.csv"]
    assert one[source_path(plan)] == plan.encode() and b"HIDDEN" not in b"".join(one.values())


def test_sources_go_in_only_on_request_and_anothers_data_only_on_insisting(three, files):
    three.import_files(files({"hash.csv": meter(1, ["2024-07-28"])}), keep_originals=False)
    assert set(left_out(three.export("K1", "2024-07", "none.zip")).values()) == {"not_asked_for"}
    assert not [name for name in members("none.zip") if name.startswith("data/sources/")]
    every = three.export("K1", "2024-07", "all.zip", sources="all")
    assert left_out(every) == {"hash.csv": "not_kept"} and "has only its hash" in said(every.notices)
    assert members("all.zip")[source_path(WITH_THIRD)] == WITH_THIRD.encode() and verify_bundle("all.zip").ok
    assert "sources" in refusal(three.export, "K1", "2024-07", "x.zip", sources=True)


def test_a_source_or_a_pdf_that_is_changed_dropped_or_added_fails_even_under_the_right_key(one):
    source, pdf = source_path(kansai_files()["plan.csv"])[5:], "documents/INV-000001.pdf"

    def fault(change):
        return said(verify_bundle(resigned(change)).faults)

    assert "is not the file that was imported" in fault(lambda files: files.update({source: files[source] + b"\n"}))
    assert f"{source} is missing" in fault(lambda files: files.pop(source))
    assert "source of any event" in fault(lambda files: files.update({source_path("x")[5:]: b"x"}))
    assert "does not list the files" in fault(lambda files: files.update({"sources.json": b"[]"}))
    assert "is not the PDF of the document" in fault(lambda files: files.update({pdf: files[pdf] + b"\n"}))
    assert f"{pdf} is missing" in fault(lambda files: files.pop(pdf))
    assert "PDF of no document" in fault(lambda files: files.update({"documents/INV-000099.pdf": files[pdf]}))


def test_one_export_holds_each_contracts_own_months_and_shared_files_once(two, three, tmp_path):
    checked = verify_bundle("bundle.zip")
    assert (checked.ok, checked.recomputed, checked.notices) == (True, True, ())
    months = ("2024-04", "2024-05", "2024-06", "2024-07")
    assert [(each.contract, each.months) for each in checked.parts] == [("K1", months), ("関西 2", months)]
    assert left_out(checked) == {"third.csv": "holds_others"}
    assert [name for name, content in two.items() if content == MIXED.encode()] == [source_path(MIXED)]
    assert not any(word in b"".join(two.values()) for word in (b"SECRET", b"HIDDEN"))
    index = two["index.html"].decode()
    assert 'href="data/02-2/index.html">関西 2' in index and "&lt;b&gt;報告" in index and "例示" in index
    zip_hash = sha256(Path("bundle.zip").read_bytes()).hexdigest()
    assert [each.contract for each in three.exports() if each.sha256 == zip_hash] == ["K1", "関西 2"]
    shutil.unpack_archive("bundle.zip", "all")
    bagit.Bag(str(tmp_path / "all")).validate()
    assert verify_bundle("all/data/01-K1").contract == "K1"


def test_a_missing_swapped_or_unlisted_part_is_found_even_under_the_right_key(two, made):
    def without_first(files):
        for name in [name for name in files if name.startswith("01-K1/")]:
            del files[name]

    def with_an_earlier_export(files):
        without_first(files)
        files.update({f"01-K1/{name}": content for name, content in members(made / "one.zip").items()})

    def unlisting(files):
        request = json.loads(files["request.json"])
        files["request.json"] = json.dumps(request | {"parts": request["parts"][1:]}).encode()

    assert "is missing" in faults({name: each for name, each in two.items() if "01-K1" not in name})
    assert "K1: The index lists it, but data/01-K1 is missing" in said(verify_bundle(resigned(without_first)).faults)
    assert "not the bundle that the index lists" in said(verify_bundle(resigned(with_an_earlier_export)).faults)
    assert "none of the contracts" in said(verify_bundle(resigned(unlisting)).faults)


def test_a_named_contract_with_none_of_the_months_is_refused_and_with_none_named_all_go_in(three):
    position = three.position()
    assert "K1 has no month in 2020-01" in refusal(three.export_several, ["K1"], "2020-01", "x.zip")
    assert "No contract has a month" in refusal(three.export_several, [], "2020-01", "x.zip")
    assert "K9" in refusal(three.export_several, ["K1", "K9"], "2024-05", "x.zip")
    assert three.position() == position and not Path("x.zip").exists()
    assert {each.contract for each in three.export_several([], "2024-05", "x.zip").parts} == set(three.contracts())


def test_a_bundle_that_was_unpacked_looked_at_and_packed_again_on_windows_is_the_same(one):
    original, litter = (
        verify_bundle("bundle.zip"),
        ["data/~$figures.xlsx", "Thumbs.db", "data/Desktop.ini", ".DS_Store"],
    )
    folder = "提出表".encode("cp932")
    stand_in = "X" * len(folder)
    entries = {f"{stand_in}\\": b"", f"{stand_in}/data/": b"", f"__MACOSX/{stand_in}/._bagit.txt": b"x"}
    entries |= {
        f"{stand_in}/{name}".replace("/", "\\"): each for name, each in (one | dict.fromkeys(litter, b"x")).items()
    }
    Path("again.zip").write_bytes(Path(packed(entries)).read_bytes().replace(stand_in.encode(), folder))
    again = verify_bundle("again.zip")
    assert replace(again, notices=()) == original and "5 file(s)" in said(again.notices)
    assert "提出表/data/~$figures.xlsx" in said(again.notices)
    shutil.unpack_archive("bundle.zip", "受領/証跡")
    assert verify_bundle("受領") == original


def test_what_a_repacking_cannot_explain_still_fails(one):
    wrapped = {f"./証跡/{name}": content for name, content in one.items()}
    assert "送付状.txt is not in the signed" in faults(wrapped | {"送付状.txt": b"x"})
    assert "data/メモ.txt is not in the signed" in faults(wrapped | {"証跡/data/メモ.txt": b"x"})
    assert "stands twice" in faults(wrapped | {"証跡\\data\\SLOTS.csv": b"x"})
    assert "could lead out" in faults(wrapped | {"__MACOSX/../../.DS_Store": b"x"})
    assert "holds no bundle" in faults({"bundle.zip": b"x"})
    link = zipfile.ZipInfo("証跡/Thumbs.db")
    link.external_attr = 0o120777 << 16
    assert "could lead out" in faults(wrapped | {link: b"bagit.txt"})


@pytest.mark.skipif(os.name == "nt", reason="needs symbolic links")
def test_a_folder_with_a_link_or_a_changed_file_fails(one):
    shutil.unpack_archive("bundle.zip", "bag")
    os.rename("bag/data/slots.csv", "slots.csv")
    os.symlink(Path("slots.csv").resolve(), "bag/data/slots.csv")
    assert "data/slots.csv is a link" in said(verify_bundle("bag").faults)
    os.remove("bag/data/slots.csv")
    Path("bag/data/slots.csv").write_bytes(one["data/slots.csv"] + b"\n")
    assert "data/slots.csv was changed" in said(verify_bundle("bag").faults)


def test_no_changed_byte_of_any_file_passes(one):
    """One bit of each byte of the key, the signature and the tag manifest, and of five bytes of each other file."""

    def opened(files):
        return Bag(Members({name: Member(len(each), partial(BytesIO, each)) for name, each in files.items()}))

    assert opened(one).digests.keys() | {"tagmanifest-sha256.txt", "tagmanifest-sha256.sig"} == one.keys()
    for name, content in one.items():
        last = len(content) - 1
        is_swept = name.startswith(("tagmanifest", "public-key"))
        for index in range(len(content)) if is_swept else (last * quarter // 4 for quarter in range(5)):
            with pytest.raises(Refusal):
                opened(one | {name: content[:index] + bytes([content[index] ^ 1 << index % 8]) + content[index + 1 :]})


def test_release_1s_bundle_and_checkpoint_verify_also_as_a_folder():
    shutil.unpack_archive(STORED / "format-1-bundle.zip", "old")
    checked = verify_bundle("old", "old/data/checkpoint.txt")
    assert checked.ok and checked.recomputed and any(Path("old/data/documents").iterdir())
    assert not any(name in said(checked.notices) for name in (".pdf", "index.html", "check.html"))
    with Ledger(shutil.copy(STORED / "format-1.db", "old.db")) as ledger:
        assert ledger.verify(STORED / "format-1-checkpoint.txt", "old/data/checkpoint.txt").ok

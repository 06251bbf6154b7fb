"""check.html in Chromium, from a file, on good and changed bundles."""

import shutil
import zipfile
from pathlib import Path

import pytest

from adapters.evidence import bag, contents
from adapters.evidence.keys import signing_key
from tests.browsing import axe, needs_chromium
from tests.bundles import members
from tests.corrected import exported
from tests.given import STORED, kansai_files

pytestmark = needs_chromium
UNCHANGED = "Unchanged since it was signed"


@pytest.fixture
def page(tab, tmp_path):
    (tmp_path / "check.html").write_bytes(contents.checker())
    opened = tab((tmp_path / "check.html").as_uri(), "en-US")
    opened.context.set_offline(True)
    opened.wait_for_selector("#controls")
    return opened


def told(page, path, chooser="#zip"):
    page.evaluate("document.getElementById('result').replaceChildren()")
    page.set_input_files(chooser, path)
    page.wait_for_selector("#result .failed, #result .passed, #result .unconfirmed")
    return page.inner_text("#result")


def packed(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile("other.zip", "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return "other.zip"


def signed_again(bundle, name, old, new, key="key.pem"):
    assert old in bundle[name]
    changed = bundle | {name: bundle[name].replace(old, new, 1)}
    payload = {each.removeprefix("data/"): [content] for each, content in changed.items() if each.startswith("data/")}
    bag.write_bag(Path("forged.zip"), payload, {}, signing_key(Path(key)))
    return "forged.zip"


def test_a_good_bundle_passes_and_its_key_is_compared_with_the_one_pasted(kansai, page):
    bundle, fingerprint = exported(kansai, "2024-04", sources="own"), kansai.public_key().key_fingerprint
    assert bundle["check.html"] == contents.checker()
    result = told(page, "bundle.zip")
    assert UNCHANGED in result and fingerprint in result and "Not recomputed" in result
    for pasted, verdict in (
        (fingerprint[:40], "not a fingerprint"),
        ("0" * 64, "Signed with another key"),
        (f" SHA256:{fingerprint.upper()} ", "signed with the key that you expect"),
    ):
        page.fill("#expected", pasted)
        assert verdict in page.inner_text("#result")
    assert "It does not recompute" in page.inner_text("main") and "a source that you trust" in page.inner_text("main")
    page.click("#language")
    assert "署名の鍵も一致しました" in page.inner_text("#result") and axe(page) == []


def test_a_changed_byte_in_any_file_is_found_and_so_is_a_forgery_under_the_right_key(kansai, page):
    bundle = exported(kansai, "2024-04", sources="own")
    for name, content in bundle.items():
        middle = len(content) // 2
        changed = content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]
        assert "did not pass" in told(page, packed(bundle | {name: changed})), name
    source = next(name for name in bundle if name.startswith("data/sources/"))
    for name, old, new, fault in (
        ("data/events.jsonl", b"36000005", b"36000006", "not the one in the signed chain"),
        ("data/chain.txt", bundle["data/chain.txt"][2:66], b"0" * 64, "does not lead to the signed checkpoint"),
        ("data/checkpoint.txt", b"position ", b"position 1", "signature of data/checkpoint.txt does not hold"),
        ("data/bundle.json", b'"format": 2', b'"format": 3', "newer than this page"),
        (source, b"GT1", b"GT2", "not the file that was imported"),
    ):
        assert fault in told(page, signed_again(bundle, name, old, new))
    assert "another key" in told(page, signed_again(bundle, "data/slots.csv", b"", b"", key="forger.pem"))


def test_release_1s_bundle_passes_also_packed_again_or_as_a_folder(page, tmp_path):
    stored = STORED / "format-1-bundle.zip"
    assert UNCHANGED in told(page, stored)
    wrapped = {f"受領 資料\\{name}".replace("/", "\\"): content for name, content in members(stored).items()}
    result = told(page, packed(wrapped | {"受領 資料/": b"", "__MACOSX/._x": b"x"}, zipfile.ZIP_STORED))
    assert UNCHANGED in result and "__MACOSX/._x" in result
    shutil.unpack_archive(stored, tmp_path / "unpacked")
    assert UNCHANGED in told(page, tmp_path / "unpacked", "#folder")


def test_what_is_no_whole_bundle_is_told_plainly_and_its_names_stay_text(page):
    stored = members(STORED / "format-1-bundle.zip")
    assert "<img src=x>.txt is not among" in told(page, packed(stored | {"<img src=x>.txt": b""}))
    assert page.locator("img").count() == 0
    assert "data/slots.csv is missing" in told(page, packed({k: v for k, v in stored.items() if k != "data/slots.csv"}))
    assert "could lead out" in told(page, packed(stored | {"../x": b""}))
    assert "there twice" in told(page, packed(stored | {"DATA/slots.csv": b""}))
    assert "not an evidence bundle" in told(page, packed({"memo.txt": b"x"}))
    assert "unusual compression" in told(page, packed(stored, zipfile.ZIP_BZIP2))
    Path("cut.zip").write_bytes((STORED / "format-1-bundle.zip").read_bytes()[:-99])
    assert "not a whole zip" in told(page, "cut.zip")


def test_an_export_of_several_contracts_is_checked_part_by_part(kansai, files, page):
    kansai.import_files(files(kansai_files("K2", "GT2")))
    several = members(kansai.export_several([], "2024-04", "several.zip", sources="all").file)
    result = told(page, "several.zip")
    assert UNCHANGED in result and "Contract K1" in result and "Contract K2" in result
    inner = signed_again(several, "data/02-K2/data/events.jsonl", b"36000005", b"36000006")
    assert "data/02-K2/data/events.jsonl was changed" in told(page, inner)
    assert "that the index names" in told(page, signed_again(several, "data/request.json", b'"K2"', b'"K3"'))


def test_a_browser_too_old_is_told_so_and_the_policy_allows_no_network(page):
    policy = page.get_attribute("meta[http-equiv]", "content")
    assert policy.startswith("default-src 'none'; script-src 'sha256-") and "connect-src" not in policy
    assert not page.is_visible("#too-old")
    page.add_init_script("delete window.DecompressionStream")
    page.reload()
    assert "too old" in page.inner_text("#too-old") and page.is_visible("#too-old") and not page.is_visible("#controls")

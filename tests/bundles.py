"""Taking a bundle apart, and putting it together again as an honest or a dishonest hand would."""

import zipfile
from pathlib import Path

from adapters.evidence import bag
from adapters.evidence.checkpoint import read_checkpoint, signed_checkpoint
from adapters.evidence.keys import signing_key
from komacho import verify_bundle
from tests.given import said


def members(path="bundle.zip"):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(contents, path="other.zip"):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return path


def faults(contents, **more):
    checked = verify_bundle(packed(contents), **more)
    assert not checked.ok
    return said(checked.faults)


def resigned(change, key_file="key.pem"):
    """What the holder of a key could make: the payload changed, and everything signed afresh."""
    key, found = signing_key(Path(key_file)), members()
    payload = {name[5:]: content for name, content in found.items() if name.startswith("data/")}
    pages = [(name, content) for name, content in found.items() if name.endswith(".html") and "/" not in name]
    old = read_checkpoint(payload["checkpoint.txt"], "")
    if key_file != "key.pem":
        payload["checkpoint.txt"] = signed_checkpoint(old.ledger_id, old, key).text.encode()
    change(payload)
    bag.write_bag(Path("forged.zip"), {name: [content] for name, content in payload.items()}, {}, key, pages)
    return "forged.zip"

"""Tells what a file is by its content, since a name says nothing of what would be lost with it."""

import csv
import re
import zipfile
from typing import BinaryIO, get_args

from domain.basics.messages import Lang, term

# What a user fills in and imports. Any other kind that is written can be made again from the ledger.
INPUTS = ("toml", "table", "text")

_OPENINGS = {
    "database": rb"SQLite format 3\0",
    "key": rb"(?s:.*)-----BEGIN [A-Z ]*KEY-----",
    "pdf": rb"%PDF-",
    "pint": rb"<\?xml[^>]*>\s*<[^>]*urn:oasis:names:specification:ubl:",
    "calendar": rb"BEGIN:VCALENDAR\s+VERSION:2.0\s+PRODID:-//komacho/",
    "checkpoint": rb"komacho checkpoint \d",
    # An RFC 3161 request: version 1, then SHA-256.
    "stamp_request": rb"(?s:\x30.\x02\x01\x01\x30.\x30.\x06\x09\x60\x86\x48\x01\x65\x03\x04\x02\x01)",
    "transfers": rb"121[01]\d{10}[^\r\n]{106}\r\n",
    # 弥生's has no header. Without a booking, a file of it is empty.
    "journal": rb"2000,\d+,,\d{4}/",
}
_HEADERS = {"journal": "date debit debit_yen", "aged": "contract payer payee not_due"}


def kind_of(file: BinaryIO) -> str:
    start = file.read(8192)
    if not start:
        return "empty"
    if start.startswith(b"PK"):
        return _zip_kind(file)
    return next((kind for kind, opening in _OPENINGS.items() if re.match(opening, start)), None) or _text_kind(start)


def _zip_kind(file: BinaryIO) -> str:
    try:
        with zipfile.ZipFile(file) as archive:
            names = archive.namelist()
            if "data/bundle.json" in names or "data/request.json" in names:
                return "bundle"
            with archive.open("docProps/core.xml") as properties, archive.open("xl/workbook.xml") as sheets:
                about, titles = properties.read(8192), sheets.read(8192)
    except Exception:
        # Each way of packing fails in its own way, and none of them is ours.
        return "other"
    # Ours are dated at midnight and share no strings. One that a spreadsheet has saved is the user's.
    if b"T00:00:00Z</dcterms:modified>" not in about or "xl/sharedStrings.xml" in names:
        return "other"
    return "aged" if re.search(rb'<sheet name="\d{4}-\d\d-\d\d"', titles) else "workbook"


def _text_kind(start: bytes) -> str:
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        start = start.decode("utf-16", "replace").encode()
    if b"\0" in start:
        return "other"
    lines = (line.strip() for line in start.removeprefix(b"\xef\xbb\xbf").splitlines())
    first = next((line for line in lines if line and not line.startswith(b"#")), b"")
    if not first or re.match(rb'\[+[\w."-]+\]|[\w."-]+\s*=', first):
        return "toml"
    for encoding in "utf-8", "cp932":
        cells = next(csv.reader([first.decode(encoding, "replace")]))
        if cells[:2] == ["取引No", "取引日"]:
            return "journal"
        for kind, header in _HEADERS.items():
            names = header.split()
            if any(cells[: len(names)] == [term(name).text(lang) for name in names] for lang in get_args(Lang)):
                return kind
    return "other" if first.startswith((b"{", b"[", b"<")) else "table" if re.search(rb"[,\t]", first) else "text"

"""How much one import may hold. A year of 2,000 units is 70 million rows, or about 2 GiB of CSV."""

from domain.basics.messages import Message, Refusal

MIB, GIB = 2**20, 2**30

FILE_BYTES = 16 * GIB
UNPACKED_BYTES = 32 * GIB
FILES = 100_000
ROWS = 500_000_000
LINE_CHARACTERS = 1_000_000
COLUMNS = 2_000
CELL_CHARACTERS = 1_000
HEADER_ROWS = 100
SHEETS = 1_000
# A sheet, its shared strings and a contract file are each held in memory whole.
SHEET_CELLS = 12_000_000
SHEET_BYTES = 1 * GIB
WORKBOOK_PART_BYTES = 128 * MIB
TOML_BYTES = 16 * MIB
# Past this many faults the rest of a file is not read: it is not the table that it seemed to be.
FAULTS = 100_000
XML_DEPTH = 50

_REMEDIES = {
    "cell": "file.remedy_shorten",
    "columns": "file.remedy_columns",
    "depth": "file.remedy_fetch",
    "line": "file.remedy_lines",
    "sheet": "file.remedy_csv",
    "sheets": "file.remedy_csv",
    "toml": "file.remedy_units",
    "workbook_part": "file.remedy_csv",
}


def past(what: str, limit: int) -> Message:
    remedy = Message(_REMEDIES.get(what, "file.remedy_split"))
    return Message("file.past_limit", what=Message(f"file.limit_{what}"), limit=limit, remedy=remedy)


def within(what: str, amount: int, limit: int) -> None:
    if amount > limit:
        raise Refusal(past(what, limit))

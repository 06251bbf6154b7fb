"""What the system and the parsers report in English, as messages in both languages."""

import errno
import re
from xml.parsers import expat

from domain.basics.messages import Message

_SYSTEM = {
    errno.EACCES: "cause.not_permitted",
    errno.EPERM: "cause.not_permitted",
    errno.EROFS: "cause.read_only",
    errno.ENOENT: "cause.not_there",
    errno.ENOSPC: "cause.disk_full",
    errno.EDQUOT: "cause.disk_full",
    errno.EFBIG: "cause.too_large",
    errno.EIO: "cause.input_output",
    errno.ENAMETOOLONG: "cause.name_too_long",
}
_TOML = {
    "Cannot|Duplicate": "cause.given_twice",
    "Illegal character|Unterminated|Expected [\"']'|Found invalid": "cause.open_quote",
    "Unclosed|Expected '\\]": "cause.open_bracket",
    "Unescaped|Invalid hex": "cause.backslash",
    "Invalid value|Invalid date|Expected newline": "cause.odd_value",
}
_XML = {
    expat.errors.XML_ERROR_NO_ELEMENTS: "cause.ends_early",
    expat.errors.XML_ERROR_UNCLOSED_TOKEN: "cause.ends_early",
    expat.errors.XML_ERROR_TAG_MISMATCH: "cause.tags_differ",
    expat.errors.XML_ERROR_UNDEFINED_ENTITY: "cause.entity",
    expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT: "cause.after_the_end",
}


def system_cause(error: OSError) -> Message:
    number = error.errno or 0
    return Message(_SYSTEM.get(number, "cause.system"), code=errno.errorcode.get(number, number))


def toml_fault(error: Exception, text: str) -> Message:
    """tomllib gives the place only within its message."""
    told = str(error)
    cause = next((key for opening, key in _TOML.items() if re.match(opening, told)), "cause.no_assignment")
    place = re.search(r"\(at line (\d+), column \d+\)$", told)
    if place:
        line = int(place[1])
    elif told.endswith("(at end of document)"):
        line = text.rstrip().count("\n") + 1
    else:
        return Message("file.bad_toml", detail=Message("cause.beyond_reading"))
    return Message("file.bad_toml", detail=Message("cause.in_line", line=line, cause=Message(cause)))


def xml_fault(error: expat.ExpatError) -> Message:
    cause = _XML.get(expat.ErrorString(error.code), "cause.odd_character")
    return Message("file.xml_bad", line=error.lineno, detail=Message(cause))

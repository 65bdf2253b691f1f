"""Bytes to text, by a byte-order mark, a declared encoding, or the bytes themselves."""

import codecs
import contextlib
import re

from .refusals import damaged, no_spreadsheet

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_STRAY = re.compile("[\udc80-\udcff]")  # what a byte that is not UTF-8 decodes to
# Web pages that say Latin-1 mean cp1252, which is tried anyway.
_DECLARED = re.compile(
    rb"""<(?:meta|\?xml)[^<>]*(?:charset|encoding)=["']?(?!iso-8859-1\b)((?:windows|iso|gb|big|shift|euc|koi)[\w-]*)""",
    re.IGNORECASE,
)
_INNER_NUL = re.compile('[^\x00\t;|,"\r\n ]\x00++[^\t;|,"\r\n ]')


def decode(content: bytes) -> str:
    """Without the NULs that fixed-width fields are padded with. A file that is no text at all is refused."""
    text = _decoded(content).lstrip("\ufeff").rstrip("\x1a\x00")
    if len(re.findall("[\x01-\x08\x0e-\x1f]", text[:2000])) > 20 or ("\x00" in text and _INNER_NUL.search(text)):
        raise no_spreadsheet()
    return text.replace("\x00", "")


def _decoded(content: bytes) -> str:
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    head = content[:200]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if not marked and abs(odd - even) > len(head) / 3:
        marked = "utf-16-le" if odd > even else "utf-16-be"
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError:
        if marked:
            raise damaged() from None
    if declared := _DECLARED.search(content[:4000]):
        with contextlib.suppress(LookupError, UnicodeDecodeError):
            return content.decode(declared[1].decode())
    # Rows added by another program can leave a few cp1252 bytes in a file that is otherwise UTF-8.
    lenient = content.decode("utf-8", "surrogateescape")
    try:
        if _STRAY.subn("", lenient)[1] <= re.subn("[\x80-\ud7ff]", "", lenient)[1]:
            return _STRAY.sub(lambda stray: stray[0].encode("utf-8", "surrogateescape").decode("cp1252"), lenient)
        return content.decode("cp1252")
    except UnicodeDecodeError:
        raise no_spreadsheet() from None

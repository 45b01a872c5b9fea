"""From the bytes of a file to its text, whichever editor or system saved it."""

from __future__ import annotations

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = rb"(?m)^:-\s*encoding\(\s*(iso_latin_1|octet)\s*\)"
_NOT_UTF8 = re.compile("[\udc80-\udcff]")


def decode(data: bytes) -> tuple[str, str | None]:
    """The text with ``\\n`` ending each line, and a note if the encoding had to be guessed.

    A byte-order mark decides, then ``:- encoding(iso_latin_1).``, then the zero bytes of UTF-16.
    Otherwise the text is UTF-8, and any byte that cannot be is read as Windows-1252.
    """
    text, note = _characters(data)
    if "\r" in text:
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    # Files joined end to end keep their marks, and DOS ends a file with Ctrl-Z.
    return text.replace("\n\ufeff", "\n").lstrip("\ufeff").removesuffix("\x1a"), note


def _characters(data: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _wide(data, encoding, None)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) * 4 > len(data[:400]):
        return _wide(data, "utf-16-be" if even > odd else "utf-16-le", "read as UTF-16, which it seems to be")
    if not data.isascii() and not data.startswith(codecs.BOM_UTF8) and re.search(_DECLARED, data):
        return data.decode("latin-1"), None
    text = data.decode("utf-8", "surrogateescape")
    first = None if text.isascii() else _NOT_UTF8.search(text)
    if first is None:
        return text, None
    line = text.count("\n", 0, first.start()) + 1
    legacy = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
    }
    text = text.translate(legacy)
    seen = f"line {line} then has {text[first.start()]!r}"
    return text, f"not UTF-8, so read as Windows-1252 ({seen}); if that is wrong, save the file as UTF-8"


def _wide(data: bytes, encoding: str, note: str | None) -> tuple[str, str | None]:
    try:
        return data.decode(encoding), note
    except UnicodeDecodeError as error:
        damage = f"not valid {encoding.upper()} at byte {error.start}; what cannot be read became U+FFFD"
        return data.decode(encoding, "replace"), damage

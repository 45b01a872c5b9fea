"""Files as editors and systems save them, and files that cannot be loaded."""

import codecs
import os

import pytest

from corepl.errors import UsageError
from corepl.loading.files import MAX_FILE_BYTES
from tests.loading.workspace import Workspace

CLEAN = "% Menü\nprice('café\nau lait', \"3 €\").\nété(X) :-\n    price(X, _).\n"

VARIANTS = {
    "UTF-8 with a mark": (CLEAN.encode("utf-8-sig"), None),
    "UTF-16 LE": (codecs.BOM_UTF16_LE + CLEAN.encode("utf-16-le"), None),
    "UTF-16 BE": (codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"), None),
    "UTF-32": (CLEAN.encode("utf-32"), None),
    "UTF-16 LE without a mark": (CLEAN.encode("utf-16-le"), "read as UTF-16"),
    "UTF-16 BE without a mark": (CLEAN.encode("utf-16-be"), "read as UTF-16"),
    "Windows-1252": (CLEAN.encode("cp1252"), "read as Windows-1252 (line 1 then has 'ü')"),
    "one legacy byte in UTF-8": (CLEAN.encode() + b"% na\xefve\n", "(line 6 then has 'ï')"),
    "CRLF": (CLEAN.replace("\n", "\r\n"), None),
    "CR": (CLEAN.replace("\n", "\r"), None),
    "no final newline": (CLEAN.rstrip(), None),
    "Ctrl-Z at the end": (CLEAN + "\x1a", None),
    "a #! line": ("#!/usr/bin/env swipl\n" + CLEAN, None),
    "no-break spaces": (CLEAN.replace("    ", "\u00a0" * 4).replace(", ", ",\u00a0"), None),
    "joined files": ("% first\n\ufeff" + CLEAN, None),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_loads_as_the_clean_file_does(space, name):
    content, note = VARIANTS[name]
    clean = Workspace()
    assert clean.load(CLEAN).clauses == 2
    space.load(content)
    assert space.text() == clean.text()
    assert space.said_just(note) if note else space.said == []


def test_a_declared_encoding_is_no_guess(space):
    space.load(":- encoding(iso_latin_1).\np('Ã©').".encode("latin-1"))
    assert (space.values("p"), space.said) == (["'Ã©'"], [])


def test_the_suffix_is_optional(space):
    os.mkdir("queens")
    space.put("queens.pl", "p(1).")
    assert space.loader.consult("queens").source == os.path.realpath("queens.pl")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("stream.pl", "no such file; did you mean streams.pl?"),
        ("a\0b", "no such file"),
        (".", "it is a folder"),
        ("notes.docx", "not plain text"),
        ("huge.pl", "over the limit of 50,000,000 bytes"),
    ],
)
def test_files_that_cannot_be_read(space, name, words):
    space.put("streams.pl", "")
    space.put("notes.docx", b"PK\x03\x04\x14\x00\x06\x00" + bytes(range(256)))
    with open("huge.pl", "wb") as huge:
        huge.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(UsageError) as caught:
        space.loader.consult(name)
    assert words in str(caught.value)
    assert space.loader.files == []

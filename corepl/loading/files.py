"""Finding and reading source files."""

from __future__ import annotations

import os

from ..errors import UsageError
from ..syntax.decoding import decode

MAX_FILE_BYTES = 50_000_000
SUFFIXES = (".pl", ".prolog", ".logic")
SAMPLES = "sample_programs"


class MissingFile(UsageError):
    def __init__(self, name: str, why: str) -> None:
        super().__init__(f"cannot read {name}: {why}")
        self.name = name


def samples_folder() -> str:
    """A wheel has the samples inside the package, and a checkout beside it."""
    package = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
    inside = os.path.join(package, SAMPLES)
    return inside if os.path.isdir(inside) else os.path.join(os.path.dirname(package), SAMPLES)


def locate(name: str, folder: str = "") -> str | None:
    """The absolute path of the file that a name means: beside the file that names it, or else from here.

    Failing those, ``sample_programs/NAME`` is one of the samples, from any folder.
    """
    if "\0" in name:
        return None
    name = os.path.expanduser(name)
    # As in SWI-Prolog, `queens` means queens.pl even where a folder or a program has the bare name.
    suffixes = ("", *SUFFIXES) if os.path.splitext(name)[1] else (*SUFFIXES, "")
    bases = [folder, ""]
    if os.path.dirname(os.path.normpath(name)) == SAMPLES:
        bases.append(os.path.dirname(samples_folder()))
    for path in (os.path.join(base, name + suffix) for base in bases for suffix in suffixes):
        if os.path.exists(path) and not os.path.isdir(path):
            return os.path.realpath(path) if os.path.isfile(path) else os.path.abspath(path)
    return None


def not_found(name: str, folder: str = "") -> MissingFile:
    from difflib import get_close_matches

    path = os.path.join(folder, os.path.expanduser(name))
    if os.path.isdir(path):
        return MissingFile(name, "it is a folder")
    wanted, parent = (
        os.path.basename(name) + ("" if name.endswith(SUFFIXES) else ".pl"),
        os.path.dirname(name),
    )
    places = [(parent, os.path.dirname(path) or ".", 0.75)]
    if parent in ("", SAMPLES):
        places.append((SAMPLES, samples_folder(), 0.75 if parent else 1))
    for spelt, place, likeness in places:
        if near := get_close_matches(wanted, _files_in(place), 1, likeness):
            return MissingFile(name, f"no such file; did you mean {os.path.join(spelt, near[0])}?")
    return MissingFile(name, "no such file")


def _files_in(folder: str) -> list[str]:
    try:
        return [file for file in os.listdir(folder) if not file.startswith(".")]
    except (OSError, ValueError):
        return []


def shown(path: str) -> str:
    """A path as messages give it: from the working folder if it lies below that."""
    try:
        return path.removeprefix(os.path.join(os.getcwd(), ""))
    except OSError:  # the working folder was deleted
        return path


def modified_at(path: str) -> int:
    """A file's ``st_mtime_ns``, or 0 if it has none."""
    try:
        return os.stat(path).st_mtime_ns
    except OSError:
        return 0


def read_source(path: str) -> tuple[str, str | None]:
    """The text of a file, and a note if its encoding had to be guessed."""
    try:
        with open(path, "rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UsageError(f"cannot read {shown(path)}: {(error.strerror or str(error)).lower()}") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise UsageError(f"cannot read {shown(path)}: it is over the limit of {MAX_FILE_BYTES:,} bytes")
    text, note = decode(data)
    is_document = text.startswith(("%PDF-", "{\\rtf"))
    if is_document or "\0" in text[:4096]:
        line = text.partition("\0")[0].count("\n") + 1
        reason = "it is a PDF or RTF document" if is_document else f"line {line} has a zero (NUL) byte"
        raise UsageError(f"cannot read {shown(path)}: {reason}, which is not plain text")
    return text, note

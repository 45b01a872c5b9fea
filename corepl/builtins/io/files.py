"""Opening, closing and choosing streams, in the ISO and the Edinburgh styles."""

from __future__ import annotations

import os
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from ...engine.machine import Machine
from ...errors import PrologError, domain_error, iso_error, representation_error
from ...program.registry import Solutions, builtin
from ...terms.core import NIL, String, Term, Var, make_list
from ..arguments import MAX_TEXT, atom, bound, one_of, options, text_length, unify_matching
from ..database.global_state import per_program
from ..text.forms import any_text, atomic_text
from .streams import Input, Output, Stream, streams

_ENCODINGS = {
    "utf8": "utf-8",
    "text": "utf-8",
    "ascii": "ascii",
    "iso_latin_1": "latin-1",
    "octet": "latin-1",
}


def _path(term: Term) -> str:
    if type(bound(term)) not in (str, String) or "\0" in atomic_text(term):
        raise domain_error("source_sink", term)
    return os.path.expanduser(atomic_text(term))


def on_disk(m: Machine, path: str, *, changing: bool = False) -> str:
    """The file that stands for a path: itself, or in a run that must leave no trace, a scratch copy."""
    scratch = m.program.state.get("scratch files")
    return path if scratch is None else scratch.stand_in(path, changing)


@contextmanager
def _reporting(action: str, kind: str, culprit: Term) -> Iterator[None]:
    """Turn the operating system's errors into Prolog's, with its reason in the context."""
    try:
        yield
    except OSError as error:
        missing = isinstance(error, FileNotFoundError | NotADirectoryError)
        formal = (
            ("existence_error", kind, culprit) if missing else ("permission_error", action, kind, culprit)
        )
        raise PrologError(("error", formal, ("context", Var(), error.strerror or "I/O error"))) from None


def _open_input(path: str, encoding: str | None) -> Input:
    from ...syntax.decoding import decode

    with open(path, "rb") as file:
        data = file.read(MAX_TEXT + 1)
    text_length(len(data))
    return Input(data.decode(encoding, "replace") if encoding else decode(data)[0])


def _open_output(path: str, mode: str, encoding: str) -> Output:
    flags = {"write": os.O_TRUNC, "append": os.O_APPEND, "update": 0}[mode]
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_BINARY", 0) | flags, 0o666)

    def send(text: str) -> None:
        try:
            data = text.encode(encoding)
            while data:
                data = data[os.write(descriptor, data) :]
        except UnicodeEncodeError:
            raise representation_error("encoding") from None
        except OSError as error:
            raise PrologError(
                ("error", ("io_error", "write", path), ("context", Var(), str(error.strerror)))
            ) from None

    stream = Output(send, mode)
    stream.close = weakref.finalize(stream, os.close, descriptor)
    return stream


def _open(m: Machine, file: Term, mode: str, settings: dict[str, Term]) -> Stream:
    path = _path(file)
    binary = one_of(settings.get("type", "text"), ("text", "binary"), "type") == "binary"
    named = "octet" if binary else settings.get("encoding")
    encoding = None if named is None else _ENCODINGS[one_of(named, _ENCODINGS, "encoding")]
    alias = atom(settings["alias"]) if "alias" in settings else None
    if alias in streams(m).named:
        raise iso_error(("permission_error", "open", "source_sink", ("alias", alias)))
    with _reporting("open", "source_sink", file):
        real = on_disk(m, path, changing=mode != "read")
        stream = (
            _open_input(real, encoding) if mode == "read" else _open_output(real, mode, encoding or "utf-8")
        )
    stream.file, stream.binary = path, binary
    return streams(m).add(stream, alias)


@builtin("open", 3, "effect", iso=True)
@builtin("open", 4, "effect", iso=True)
def open_(m: Machine, file: Term, mode: Term, stream: Term, settings: Term = NIL) -> bool:
    how = one_of(mode, ("read", "write", "append", "update"), "io_mode")
    if type(stream) is not Var:
        raise iso_error(("uninstantiation_error", stream))
    return m.unify(stream, _open(m, file, how, options(settings, "stream_option")).name)


@builtin("open_string", 2, "effect")
def open_string(m: Machine, text: Term, stream: Term) -> bool:
    return m.unify(stream, streams(m).add(Input(any_text(text))).name)


@builtin("close", 1, "effect", iso=True)
@builtin("close", 2, "effect", iso=True)
def close(m: Machine, stream: Term, settings: Term = NIL) -> bool:
    options(settings, "close_option")
    streams(m).close(streams(m).find(stream))
    return True


def _define_current(direction: str, edinburgh: tuple[str, str, str], mode: str) -> None:
    """The predicates that get, set and end the current input or the current output."""
    start, ask, end = edinburgh

    @builtin(f"current_{direction}", 1, "effect", iso=True)
    def current(m: Machine, stream: Term) -> bool:
        now = getattr(streams(m), direction)
        return m.unify(stream, now.name) if type(stream) is Var else streams(m).find(stream) is now

    @builtin(f"set_{direction}", 1, "effect", iso=True)
    def choose(m: Machine, stream: Term) -> bool:
        table = streams(m)
        setattr(table, direction, table.source(stream) if direction == "input" else table.sink(stream))
        return True

    @builtin(start, 1, "effect")
    def choose_file(m: Machine, file: Term) -> bool:
        return choose(m, _stream_for(m, file, mode))

    @builtin(ask, 1, "effect")
    def current_or_user(m: Machine, stream: Term) -> bool:
        table = streams(m)
        now = getattr(table, direction)
        return m.unify(stream, "user" if now in (table.user_input, table.user_output) else now.name)

    @builtin(end, 0, "effect")
    def finish(m: Machine) -> bool:
        streams(m).close(getattr(streams(m), direction))
        return True


def _stream_for(m: Machine, file: Term, mode: str) -> Term:
    """What ``see`` or ``tell`` means by a name: a stream, a file that they opened before, or a new one."""
    named = streams(m).named
    if type(file) is str and (file == "user" or file in named):
        return file
    opened = per_program(m, "edinburgh files")
    key = (_path(file), mode == "read")
    if opened.get(key) not in named:
        opened[key] = _open(m, file, mode, {}).name
    return opened[key]


_define_current("input", ("see", "seeing", "seen"), "read")
_define_current("output", ("tell", "telling", "told"), "write")


@builtin("append", 1, "effect")
def append(m: Machine, file: Term) -> bool:
    streams(m).output = streams(m).sink(_stream_for(m, file, "append"))
    return True


def _properties(m: Machine, stream: Stream) -> Iterator[Term]:
    yield from (("mode", stream.mode), "input" if isinstance(stream, Input) else "output")
    yield ("type", "binary" if stream.binary else "text")
    yield from (
        ("alias", name) for name, other in streams(m).named.items() if other is stream and name != stream.name
    )
    if stream.file is not None:
        yield ("file_name", stream.file)


@builtin("stream_property", 2, "effect", iso=True)
def stream_property(m: Machine, stream: Term, wanted: Term) -> Solutions:
    table = streams(m)
    chosen = dict.fromkeys(table.named.values()) if type(stream) is Var else [table.find(stream)]
    found = [("", each.name, held) for each in chosen for held in _properties(m, each)]
    return (yield from unify_matching(m, ("", stream if type(stream) is Var else Var(), wanted), found))


@builtin("set_stream", 2, "effect")
def set_stream(m: Machine, stream: Term, attribute: Term) -> bool:
    """Gives an alias. The rest that scripts set, such as the buffering, cannot change here."""
    found = streams(m).find(stream)
    ((name, value),) = options(make_list([attribute]), "stream_attribute").items()
    if name == "alias":
        streams(m).named[atom(value)] = found
    elif name not in ("buffer", "encoding", "eof_action", "newline", "tty"):
        raise domain_error("stream_attribute", attribute)
    return True


@builtin("prompt", 2, "effect")
def prompt(m: Machine, old: Term, new: Term) -> bool:
    """The prompt is remembered, but reading shows none."""
    if not m.unify(old, m.program.state.get("prompt", "|: ")):
        return False
    m.program.state["prompt"] = atom(new)
    return True


@builtin("is_stream", 1, "effect")
def is_stream(m: Machine, stream: Term) -> bool:
    return type(stream) is str and stream in streams(m).named


@builtin("exists_file", 1, "effect")
def exists_file(m: Machine, file: Term) -> bool:
    return os.path.isfile(on_disk(m, _path(file)))


@builtin("exists_directory", 1, "effect")
def exists_directory(m: Machine, directory: Term) -> bool:
    return os.path.isdir(_path(directory))


@builtin("delete_file", 1, "effect")
def delete_file(m: Machine, file: Term) -> bool:
    with _reporting("delete", "file", file):
        os.remove(on_disk(m, _path(file), changing=True))
    return True

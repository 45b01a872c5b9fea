"""Reading terms, characters and lines, and converting between terms and text.

The reader is imported on first use, because it brings the parser library with it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ...engine.machine import Machine
from ...errors import ParseError, PrologError
from ...program.registry import builtin
from ...terms.core import NIL, String, Term, Var, make_list
from ...terms.effort import spend
from ...terms.walk import variables
from ..arguments import MAX_TEXT, natural, one_of, optional, options
from ..text.forms import FORMS, any_text, from_code, name_text, to_codes
from .streams import Input, streams
from .writing import quoted

if TYPE_CHECKING:
    from ...syntax.reader import ReadTerm

END = "end_of_file"


def _answer(m: Machine, read: ReadTerm | None, term: Term, given: dict[str, Term]) -> bool:
    """Unify the term that was read, and the options that ask about its variables."""
    names, lone = (read.names, read.singletons) if read else ({}, [])
    value = read.term if read else END
    reports: dict[str, Callable[[], Sequence[Term]]] = {
        "variables": lambda: variables(value),
        "variable_names": lambda: [("=", name, variable) for name, variable in names.items()],
        "singletons": lambda: [("=", name, names[name]) for name in lone],
    }
    asked = (
        m.unify(given[option], make_list(report())) for option, report in reports.items() if option in given
    )
    return m.unify(term, value) and all(asked)


def _read_term(m: Machine, source: Input, term: Term, settings: Term = NIL) -> bool:
    from ...syntax.reader import Reader, clause_end

    given = options(settings, "read_option")
    quotes = _quotes(m, given)
    while (end := clause_end(source.text, source.position)) is None and source.fill():
        pass
    start = source.position
    text = source.take((len(source.text) if end is None else end) - start)
    try:
        read = Reader(text, source.file or "input", bulk=True).read(m.program.operators, quotes)
    except ParseError as error:
        raise _syntax_error(error, source.text.count("\n", 0, start)) from None
    return _answer(m, read, term, given)


def _syntax_error(error: ParseError, lines_before: int = 0) -> PrologError:
    file, line, column = error.place
    return PrologError(
        ("error", ("syntax_error", error.message), ("file", file, line + lines_before, column, 0))
    )


def _read_text(m: Machine, text: str, term: Term, given: dict[str, Term]) -> bool:
    from ...syntax.reader import clause_end, read_term

    spend(8 * len(text))
    if not text.strip():
        return _answer(m, None, term, given)
    try:
        read = read_term(
            text[: clause_end(text)], m.program.operators, double_quotes=_quotes(m, given), bulk=True
        )
    except ParseError as error:
        raise _syntax_error(error) from None
    return _answer(m, read, term, given)


def _quotes(m: Machine, given: dict[str, Term]) -> str:
    return one_of(given.get("double_quotes", m.program.flags["double_quotes"]), FORMS, "double_quotes")


def _define_term_conversion(name: str, make: Callable[[str], Term]) -> None:
    @builtin(name, 2, "test")
    def conversion(m: Machine, term: Term, text: Term) -> bool:
        if type(text) is Var:
            return m.unify(text, make(quoted(m, term)))
        return _read_text(m, name_text(text), term, {})


_define_term_conversion("term_to_atom", str)
_define_term_conversion("term_string", String)


@builtin("atom_to_term", 3)
def atom_to_term(m: Machine, text: Term, term: Term, bindings: Term) -> bool:
    return _read_text(m, name_text(text), term, {"variable_names": bindings})


@builtin("read_term_from_atom", 3)
def read_term_from_atom(m: Machine, text: Term, term: Term, settings: Term) -> bool:
    return _read_text(m, name_text(text), term, options(settings, "read_option"))


def _define_reader(name: str, arity: int, read: Callable[..., bool], *, iso: bool = True) -> None:
    @builtin(name, arity, "effect", iso=iso)
    def from_current_input(m: Machine, *terms: Term) -> bool:
        return from_stream(m, "current_input", *terms)

    @builtin(name, arity + 1, "effect", iso=iso)
    def from_stream(m: Machine, stream: Term, *terms: Term) -> bool:
        return read(m, _source(m, stream), *terms)


def _source(m: Machine, stream: Term) -> Input:
    source = streams(m).source(stream)
    if source is streams(m).user_input:
        m.console.flush()  # so that a prompt which the program wrote is seen
    return source


def _code(letter: str) -> int:
    return ord(letter) if letter else -1


def _get_printable(m: Machine, source: Input, code: Term) -> bool:
    while (letter := source.take()) and letter <= " ":
        pass
    return m.unify(code, _code(letter))


def _skip(m: Machine, source: Input, until: Term) -> bool:
    wanted = until if type(until) is str else from_code(until)
    while source.take() not in ("", wanted):
        pass
    return True


_define_reader("read", 1, _read_term)
_define_reader("read_term", 2, _read_term)
_define_reader("get_char", 1, lambda m, source, term: m.unify(term, source.take() or END))
_define_reader("peek_char", 1, lambda m, source, term: m.unify(term, source.peek() or END))
for _unit in ("code", "byte"):
    _define_reader(f"get_{_unit}", 1, lambda m, source, term: m.unify(term, _code(source.take())))
    _define_reader(f"peek_{_unit}", 1, lambda m, source, term: m.unify(term, _code(source.peek())))
_define_reader("at_end_of_stream", 0, lambda m, source: not source.peek())
_define_reader("get0", 1, lambda m, source, term: m.unify(term, _code(source.take())), iso=False)
_define_reader("get", 1, _get_printable, iso=False)
_define_reader("skip", 1, _skip, iso=False)


def _define_line_reader(name: str, make: Callable[[str], Term], at_end: Term) -> None:
    @builtin(name, 2, "effect")
    def read_line(m: Machine, stream: Term, result: Term) -> bool:
        line = _source(m, stream).line()
        return m.unify(result, make(line.removesuffix("\n").removesuffix("\r")) if line else at_end)


_define_line_reader("read_line_to_string", String, END)
_define_line_reader("read_line_to_codes", to_codes, END)


@builtin("read_string", 3, "effect")
def read_string(m: Machine, stream: Term, length: Term, result: Term) -> bool:
    wanted = optional(natural, length)
    text = _source(m, stream).take(MAX_TEXT if wanted is None else wanted)
    return (wanted is not None or m.unify(length, len(text))) and m.unify(result, String(text))


@builtin("read_string", 5, "effect")
def read_field(m: Machine, stream: Term, separators: Term, padding: Term, ending: Term, result: Term) -> bool:
    source, ends, pad = _source(m, stream), any_text(separators), any_text(padding)
    while source.peek() and source.peek() in pad:
        source.take()
    letters = []
    while (letter := source.take()) and letter not in ends:
        letters.append(letter)
    return m.unify(ending, _code(letter)) and m.unify(result, String("".join(letters).rstrip(pad)))

"""Writing terms and characters. Each predicate has a form for the current output and one for a stream."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...engine.machine import Machine
from ...errors import domain_error, type_error
from ...program.registry import builtin
from ...syntax.shapes import has_functor
from ...syntax.writer import format_term, letter_name
from ...terms.core import NIL, Term, Var, deref
from ...terms.walk import variables
from ..arguments import (
    atom,
    boolean,
    bound,
    integer,
    natural,
    one_of,
    options,
    proper_list,
    text_length,
)
from ..arithmetic.evaluation import evaluate
from ..terms.inspection import singletons
from ..text.forms import FORMS, any_text, character, from_code, to_chars, to_codes
from .streams import streams


def term_text(m: Machine, term: Term, **style: Any) -> str:
    return format_term(term, m.program.operators, **style)


def plain(m: Machine, term: Term) -> str:
    return term if type(term) is str else term_text(m, term, quoted=False, numbervars=True)


def quoted(m: Machine, term: Term) -> str:
    return term_text(m, term, numbervars=True)


def canonical(m: Machine, term: Term) -> str:
    names = dict.fromkeys(singletons(term), "_")
    for number, variable in enumerate([variable for variable in variables(term) if variable not in names]):
        names[variable] = letter_name(number)
    return term_text(m, term, ignore_ops=True, names=names)


def printed(m: Machine, term: Term) -> str:
    """As ``writeq``, unless the program's own ``portray/1`` takes the whole term."""
    if type(term) is not Var and m.program.find(("portray", 1)):
        with streams(m).capturing() as capture:
            if not m.once(("\\+", ("portray", term))):
                return capture.text
    return quoted(m, term)


def with_options(m: Machine, term: Term, settings: Term) -> str:
    given = options(settings, "write_option")
    switches = {name: boolean(given.get(name, "false")) for name in ("quoted", "ignore_ops", "numbervars")}
    names = {}
    for binding in proper_list(given.get("variable_names", NIL)):
        if not has_functor(bound(binding), "=", 2):
            raise type_error("variable_assignment", binding)
        if type(variable := deref(binding[2])) is Var:
            names[variable] = atom(binding[1])
    text = term_text(
        m,
        term,
        **switches,
        names=names,
        spacing=one_of(given.get("spacing", "standard"), ("standard", "next_argument"), "spacing")
        != "standard",
        priority=integer(given.get("priority", 1200)),
        max_depth=natural(given.get("max_depth", 0)),
    )
    ending = "\n" if boolean(given.get("nl", "false")) else ""
    return text + ("." + (ending or " ") if boolean(given.get("fullstop", "false")) else ending)


def _clause(m: Machine, term: Term) -> str:
    from ...syntax.layout import format_clause

    return format_clause(term, m.program.operators)


def _spaces(m: Machine, count: Term) -> str:
    return " " * text_length(max(0, integer(evaluate(count))))


def _byte(m: Machine, term: Term) -> str:
    if type(bound(term)) is not int or not 0 <= integer(term) <= 255:
        raise type_error("byte", term)
    return from_code(term)


def _code_or_character(m: Machine, term: Term) -> str:
    return from_code(term) if type(term) is int else character(term)


def _define_writer(name: str, arity: int, render: Callable[..., str], *, iso: bool = False) -> None:
    @builtin(name, arity, "output", iso=iso)
    def to_current_output(m: Machine, *terms: Term) -> bool:
        streams(m).output.write(render(m, *terms))
        return True

    @builtin(name, arity + 1, "output", iso=iso)
    def to_stream(m: Machine, stream: Term, *terms: Term) -> bool:
        streams(m).sink(stream).write(render(m, *terms))
        return True


_define_writer("nl", 0, lambda m: "\n", iso=True)
_define_writer("write", 1, plain, iso=True)
_define_writer("writeq", 1, quoted, iso=True)
_define_writer("write_canonical", 1, canonical, iso=True)
_define_writer("write_term", 2, with_options, iso=True)
_define_writer("put_char", 1, _code_or_character, iso=True)
_define_writer("put_code", 1, _code_or_character, iso=True)
_define_writer("put_byte", 1, _byte, iso=True)
_define_writer("writeln", 1, lambda m, term: plain(m, term) + "\n")
_define_writer("print", 1, printed)
_define_writer("display", 1, lambda m, term: term_text(m, term, quoted=False, ignore_ops=True))
_define_writer("portray_clause", 1, _clause)
_define_writer("put", 1, lambda m, term: _code_or_character(m, term if type(term) is str else evaluate(term)))
_define_writer("tab", 1, _spaces)


@builtin("ttyflush", 0, "output")
@builtin("flush_output", 0, "output", iso=True)
@builtin("flush_output", 1, "output", iso=True)
def flush_output(m: Machine, stream: Term = "current_output") -> bool:
    streams(m).sink(stream)
    m.console.flush()
    return True


def is_text_sink(term: Any) -> bool:
    """``atom(A)``, ``string(S)``, ``codes(Cs)`` or ``chars(Cs)``. The last two may also have a tail."""
    return type(term) is tuple and term[0] in FORMS and len(term) in ((2, 3) if term[0][0] == "c" else (2,))


def deliver(m: Machine, sink: Any, text: str) -> bool:
    """Unify the argument of a text sink with the text."""
    if len(sink) == 3:
        return m.unify(sink[1], (to_codes if sink[0] == "codes" else to_chars)(text, sink[2]))
    return m.unify(sink[1], FORMS[sink[0]](text))


@builtin("with_output_to", 2, "effect")
def with_output_to(m: Machine, sink: Term, goal: Term) -> bool:
    if not is_text_sink(bound(sink)):
        raise domain_error("output_sink", sink)
    with streams(m).capturing() as capture:
        succeeded = m.once(goal)
    return succeeded and deliver(m, sink, capture.text)


@builtin("normalize_space", 2, "effect")
def normalize_space(m: Machine, sink: Term, text: Term) -> bool:
    tidy = " ".join(any_text(text).split())
    if is_text_sink(sink):
        return deliver(m, sink, tidy)
    streams(m).sink(sink).write(tidy)
    return True

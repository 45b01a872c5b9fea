"""Error terms as sentences. Any term may be thrown, so every part is checked before it is trusted."""

from __future__ import annotations

import math
from typing import Any

from ..engine.clauses.control import MAX_GOALS
from ..errors import PrologError
from ..program.database import Program
from ..program.goals import unqualified
from ..program.registry import BUILTINS, LIBRARY, PROTECTED
from ..syntax.literals import MAX_INTEGER_BITS
from ..syntax.shapes import has_functor
from ..syntax.writer import format_atom, format_indicator, format_term
from ..terms.core import Key, String, Term, Var, deref, key_of, split_list
from ..terms.walk import is_cyclic
from .arguments import MAX_CELLS, MAX_TEXT, is_cell
from .arithmetic.functions import MAX_GCD_BITS
from .catalog import is_private

_UNCHANGING = "a term cannot be changed in place; keep the value with nb_setval/2, b_setval/2 or assertz/1"

_SENTENCES: dict[Key, str] = {
    ("instantiation_error", 0): "an argument is unbound where a value is needed",
    ("uninstantiation_error", 1): "expected an unbound variable, found {0}",
    ("existence_error", 2): "there is no {0:words} {1}",
    ("existence_error", 3): "{2} has no {0:words} {1}",
    ("permission_error", 3): "no permission to {0:words} {1:words} {2}",
    ("representation_error", 1): "cannot represent the {0:words}",
    ("evaluation_error", 1): "arithmetic error: {0:words}",
    ("resource_error", 1): "out of resources: {0:words}",
    ("syntax_error", 1): "syntax error: {0:words}",
    ("occurs_check", 2): "occurs check: unifying {0} with {1} would make a circular term",
    ("format", 1): "{0:words}",
    ("format_argument_type", 2): "the directive ~{0:words} cannot write {1}",
    ("io_error", 2): "could not {0:words} {1}",
    ("determinism_error", 4): "{0} failed, where `$` says that it succeeds",
    ("assertion_failed", 1): "the assertion {0} failed",
}

# Sentences for particular values of an error's first argument.
_SPECIAL: dict[tuple[str, str], str] = {
    ("type_error", "evaluable"): "{1} is not a number or an arithmetic function",
    ("type_error", "expression"): "a circular term has no arithmetic value",
    ("type_error", "[]"): "only text of one character has an arithmetic value, not {1}",
    ("existence_error", "source_sink"): "cannot open {1}",
    ("existence_error", "matching_rule"): "no `=>` rule matches {1}",
    ("existence_error", "variable"): "the global variable {1} has no value; nb_setval/2 gives it one",
    ("existence_error", "format_character"): "there is no directive ~{1:words}",
    ("evaluation_error", "zero_divisor"): "division by zero",
    ("evaluation_error", "undefined"): "the arithmetic result is undefined",
    ("evaluation_error", "float_overflow"): "the result is too large for a float",
    ("representation_error", "acyclic_term"): "a goal or a clause cannot contain itself",
    ("representation_error", "cyclic_term"): "a clause cannot be circular, but recordz/2 takes any term",
    ("representation_error", "changed_term"): _UNCHANGING,
    ("representation_error", "cut_by_dollar"): "`$` cuts only in a clause; write `!` here",
    ("permission_error", "run"): "tests cannot be run {2:words}",
    ("existence_error", "unit_test"): "there is no unit or test {1}",
    ("representation_error", "encoding"): "the stream's encoding has no such character",
    (
        "resource_error",
        "integer_size",
    ): f"the result is too large: an integer may have at most {MAX_INTEGER_BITS:,} bits, "
    f"about {round(MAX_INTEGER_BITS * math.log10(2), -4):,.0f} digits",
    ("resource_error", "gcd_size"): f"one operand of gcd or lcm must have at most {MAX_GCD_BITS:,} bits",
    ("resource_error", "term_size"): f"one call may make at most {MAX_CELLS:,} elements or arguments",
    ("resource_error", "text_size"): f"text may have at most {MAX_TEXT:,} characters",
    ("resource_error", "goal_size"): f"a body may have at most {MAX_GOALS:,} goals and connectives",
}

_EXPECTED = {
    "acyclic_term": "a term that is not circular",
    "btree": "an association list",
    "atomic": "an atom, a number or a string",
    "bool": "true or false",
    "boolean": "true or false",
    "callable": "a goal",
    "compound": "a compound term",
    "compound_non_zero_arity": "a compound term with arguments",
    "nonneg": "an integer that is not negative",
    "not_less_than_one": "an integer above 0",
    "not_less_than_zero": "an integer that is not negative",
    "pair": "a Key-Value pair",
    "predicate_indicator": "Name/Arity",
    "tabled_mode": "_, min, max, first, last, sum, lattice(Name/3) or po(Name/2)",
    "template_mode": "+ or - in a template",
    "text": "text",
    "unique_key_pairs": "pairs whose keys all differ",
}

_ABSENT = {
    "put_attr get_attr del_attr": "variables have no attributes, but there are freeze/2, when/2 and dif/2",
    "#= #\\= #< #> #=< #>= in ins label labeling all_different": "there is no constraint solver",
    "nb_linkarg": _UNCHANGING,
    "object end_object uses": "Logtalk's objects are not read; remove this directive, and any `object::`",
    "thread_create thread_join thread_self": "there are no threads",
    "trace notrace spy nospy debug nodebug gtrace": ":trace shows the steps of a search",
    "help apropos": ":help describes the commands and the built-ins",
    "edit": ":edit opens a file, and reads it again afterwards",
    ":- -->": "a clause is not a goal; :add or assertz/1 adds it to the program",
    "make": ":reload reads the files again",
    "exit quit": ":quit or halt. leaves",
}


class _Shown:
    """A term in a sentence. The format ``words`` shows an atom such as ``io_mode`` as plain words."""

    def __init__(self, term: Term, program: Program) -> None:
        self.term, self.program = deref(term), program

    def __format__(self, style: str) -> str:
        if style and type(self.term) is str:
            return self.term if " " in self.term else self.term.replace("_", " ")
        return self.term.text if style and type(self.term) is String else shorten(self.term, self.program)


def shorten(term: Term, program: Program) -> str:
    return format_term(term, program.operators, max_depth=10, max_length=120)


def explain(error: PrologError, program: Program) -> str:
    """An error that escaped from a query, with the user's clause in which it arose."""
    sentence = describe_error(error.term, program)
    if error.clause_key is None:
        return sentence
    where = f" at {error.place.file}:{error.place.line}" if error.place else ""
    return f"{sentence} (raised in {format_indicator(error.clause_key)}{where})"


def describe_error(term: Term, program: Program) -> str:
    """An ISO error, or any other ball, as one sentence with no full stop."""
    ball = deref(term)
    sentence = _sentence(deref(ball[1]), program) if has_functor(ball, "error", 2) else None
    if sentence is None:
        return f"uncaught exception: {shorten(ball, program)}"
    context = deref(ball[2])
    if has_functor(context, "file", 4):
        file, line, column = (shorten(part, program) for part in context[1:4])
        return f"{sentence} (line {line}, column {column} of {file})"
    if has_functor(context, "context", 2):
        if type(detail := deref(context[2])) in (str, String):
            sentence += f" ({_Shown(detail, program):words})"
        if (culprit := _as_key(context[1])) and culprit != ("must_be", 2):
            return f"{format_atom(culprit[0])}/{culprit[1]}: {sentence}"
    return sentence


def _as_key(term: Term) -> Key | None:
    indicator = unqualified(term)
    if has_functor(indicator, "/", 2):
        name, arity = deref(indicator[1]), deref(indicator[2])
        if type(name) is str and type(arity) is int and 0 <= arity <= MAX_CELLS:
            return name, arity
    return None


def _sentence(formal: Any, program: Program) -> str | None:
    if type(formal) is not tuple and type(formal) is not str:
        return None
    name, arity = key_of(formal)
    parts = [deref(part) for part in formal[1:]] if arity else []
    first = parts[0] if parts and type(parts[0]) is str else ""
    shown = [_Shown(part, program) for part in parts]
    is_mismatch = name in ("type_error", "domain_error") and arity == 2
    if not is_mismatch and (name, arity) not in _SENTENCES:
        return None
    if (name, first) in _SPECIAL:
        return _SPECIAL[name, first].format(*shown)
    if is_mismatch:
        return f"expected {_expected(shown[0])}, found {_found(shown[1])}"
    if (name, arity, first) == ("existence_error", 2, "procedure") and (key := _as_key(parts[1])):
        return f"unknown procedure {format_indicator(key)}; {_advice(key, program)}"
    if (name, arity, first) == ("existence_error", 2, "procedure"):
        return f"the program defines no predicate {shown[1]}"
    if name == "permission_error" and first in ("modify", "access") and (key := _as_key(parts[2])):
        shown_key = format_indicator(key)
        if program.find(key) is None:
            return f"{shown_key} is built in, so it cannot be {'read' if first == 'access' else 'changed'}"
        return f"{shown_key} is static; declare it with `:- dynamic {shown_key}.` to change it"
    return _SENTENCES[name, arity].format(*shown)


def _expected(kind: _Shown) -> str:
    if type(kind.term) is not str:
        return f"a value that is {kind}"
    words = f"{kind:words}"
    return _EXPECTED.get(kind.term) or f"{'an' if words.startswith(tuple('aeiou')) else 'a'} {words}"


def _found(culprit: _Shown) -> str:
    if is_cell(culprit.term) and is_cell(split_list(culprit.term)[1]):
        return f"the circular list {culprit}"
    if type(culprit.term) is Var:
        return "an unbound variable"
    return f"the circular term {culprit}" if is_cyclic(culprit.term) else f"{culprit}"


def _advice(key: Key, program: Program) -> str:
    from difflib import get_close_matches

    name = key[0]
    for names, reason in _ABSENT.items():
        if name in names.split():
            return reason
    own = [predicate.key for predicate in program.predicates() if predicate.defined]
    provided = sorted(other for other in {*BUILTINS, *LIBRARY, *PROTECTED} if not is_private(other))
    near = [other for other in own + provided if other[0] == name and other != key]
    for known, closeness in ((own, 0.7), (provided, 0.8)):
        if not near and len(name) < 100:
            close = get_close_matches(name, {other[0] for other in known}, 3, closeness)
            near = [other for similar in close for other in known if other[0] == similar and other != key]
    if not near:
        return "load a file that defines it, or :add a clause"
    best = [other for other in near if other[1] == key[1]] or near
    return f"did you mean {' or '.join(map(format_indicator, list(dict.fromkeys(best))[:3]))}?"

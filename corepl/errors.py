"""The exceptions that corepl raises, and makers of the ISO error terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, overload

from .terms.core import Term, Var, deref


class Place(NamedTuple):
    """Where something stands in a source. Lines and columns count from 1."""

    file: str
    line: int
    column: int = 1

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class CoreplError(Exception):
    """The base of every exception that corepl raises."""

    def __reduce__(self) -> tuple[Any, ...]:  # the subclasses' constructors do not take ``args``
        return (_unpickle, (type(self), self.args), self.__dict__)


def _unpickle(kind: type[CoreplError], args: tuple[Any, ...]) -> CoreplError:
    error = kind.__new__(kind)
    error.args = args
    return error


class UsageError(CoreplError):
    """A request that cannot be met, such as a bad setting or a file that cannot be read."""


class ParseError(CoreplError):
    """Text that is not Prolog. Its string form gives the place, the line and a caret."""

    def __init__(self, message: str, place: Place, line_text: str = "", offset: int = 0) -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.line_text = line_text
        self.offset = offset  # in characters from the start of the text

    def __str__(self) -> str:
        heading = f"{self.place}: syntax error: {self.message}"
        if not self.line_text:
            return heading
        column = self.place.column - 1
        start = max(0, column - 50)
        shown = "".join(c if c.isprintable() else " " for c in self.line_text[start : start + 74])
        return f"{heading}\n    {shown}\n    {' ' * (column - start)}^"


class PrologError(CoreplError):
    """A thrown Prolog term. ``message`` is filled in when it escapes from a query."""

    place: Place | None = None
    """Where the user's clause stands that was running, if one was."""
    clause_key: tuple[str, int] | None = None

    def __init__(self, term: Term, message: str = "uncaught Prolog exception") -> None:
        super().__init__()
        self.term: Any = term
        self.message = message

    def __str__(self) -> str:
        return self.message


# Advice at a limit that a stream may have run into, and at one that plain Prolog does not have.
OBSERVE = ":observe 10 shows a prefix"
PLAIN = ":mode sld runs it as Prolog"

FOR_GOOD = "in the well-founded model, which no limit will change"


class LimitReached(CoreplError):
    """Work was cut short, so the result is unknown. ``catch/3`` cannot catch it.

    Its string form is the ``reason`` and then the ``advice``: next steps, the likeliest first. The signatures
    admit none without advice. Only the limit "lemma" has some by default.
    """

    observation: Any = None
    """What is known so far of the query's variables, if anything is."""
    so_far: Any = None  # the same, in the solver's terms
    undefined: Sequence[Any] = ()
    """The ``Bindings`` of each answer that is undefined in the well-founded model. A real limit has none."""
    residual: Sequence[str] = ()
    """The first of the clauses by which those answers hold one another up."""

    @overload
    def __init__(self, limit: Literal["lemma"], message: str) -> None: ...
    @overload
    def __init__(self, limit: str, message: str, step: str, /, *advice: str) -> None: ...

    def __init__(self, limit: str, message: str, *advice: str) -> None:
        self.limit, self.reason = limit, message
        self.advise(*advice or [OBSERVE] * (limit == "lemma"))

    def advise(self, *advice: str) -> LimitReached:
        """Give it these next steps, in place of those that it has."""
        self.advice = advice
        self.args = ("; ".join((self.reason, *advice)),)
        return self


class Halt(CoreplError):
    """The program called ``halt``."""

    def __init__(self, code: int = 0) -> None:
        super().__init__(f"the program halted with status {code}")
        self.code = code


def iso_error(formal: Term) -> PrologError:
    """``error(Formal, _)``. The solver fills in the context when a built-in raises it."""
    return PrologError(("error", formal, Var()))


def instantiation_error() -> PrologError:
    return iso_error("instantiation_error")


def lacks_input(error: PrologError) -> bool:
    """Whether it is an instantiation error."""
    ball = deref(error.term)
    formal = deref(ball[1]) if type(ball) is tuple and len(ball) == 3 else None
    return type(formal) is str and formal == "instantiation_error"


def type_error(expected: str, culprit: Term) -> PrologError:
    return iso_error(("type_error", expected, culprit))


def domain_error(domain: Term, culprit: Term) -> PrologError:
    return iso_error(("domain_error", domain, culprit))


def existence_error(kind: str, culprit: Term) -> PrologError:
    return iso_error(("existence_error", kind, culprit))


def permission_error(action: str, kind: str, culprit: Term) -> PrologError:
    return iso_error(("permission_error", action, kind, culprit))


def representation_error(what: str) -> PrologError:
    return iso_error(("representation_error", what))


def evaluation_error(what: str) -> PrologError:
    return iso_error(("evaluation_error", what))


def resource_error(what: str) -> PrologError:
    return iso_error(("resource_error", what))

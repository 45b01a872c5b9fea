"""The options of a test or a unit."""

from __future__ import annotations

from typing import Any

from ...errors import UsageError
from ...program.database import Program
from ...program.goals import unqualified
from ...settings import Settings
from ...syntax.shapes import has_functor, is_binary, members
from ...terms.core import CONS, Term, Var, deref, key_of
from ..diagnostics import as_written

VERDICTS = ("finite", "productive", "coinductive", "unverified", "unproductive")

_OF_UNITS = ("blocked", "condition", "setup", "cleanup", "sto", "occurs_check", "timeout")
_UNARY = (*_OF_UNITS, "true", "throws", "all", "set", "fixme", "forall", "verdict")
_OUTCOMES = ("true", "fail", "throws", "all", "set")
_OCCURS = {
    "sto": {"rational_trees": "off", "finite_trees": "on"},
    "occurs_check": {"false": "off", "true": "on", "error": "error"},
}

Options = dict[str, Any]
"""Each option's argument by its name, in one spelling. Goals given under one name are joined."""


def read_options(program: Program, given: Term, *, of_unit: bool = False) -> Options:
    """Raises UsageError for an option that is not known, or that contradicts another."""
    options: Options = {}
    for option in members(given, (CONS,)):
        name, value = _spelt(option)
        if not name or (of_unit and name not in _OF_UNITS) or not _fits(name, value):
            owner = "unit" if of_unit else "test"
            raise UsageError(f"{as_written(option, program, {})} is not an option of a {owner}{_hint(name)}")
        if name in options and name not in ("true", "condition", "setup", "cleanup", "forall", "nondet"):
            raise UsageError(f"the option {name} is given twice")
        options[name] = (",", options[name], value) if name in options else value
    outcomes = [name for name in _OUTCOMES if name in options]
    if "verdict" in options and outcomes[-1:] in (["fail"], ["throws"]):
        outcomes.append("verdict")
    if len(outcomes) > 1:
        raise UsageError(f"the options {' and '.join(outcomes)} cannot both hold")
    return options


def under(settings: Settings, options: Options) -> Settings:
    """The settings with what the options change."""
    for name, choices in _OCCURS.items():
        if name in options and options[name] in choices:
            settings = settings.change("occurs", choices[options[name]])
    return settings.change("timeout", options["timeout"]) if "timeout" in options else settings


def _spelt(option: Any) -> tuple[str, Any]:
    if type(option) is str and option in ("true", "fail", "false", "nondet"):
        return "fail" if option == "false" else option, "true"
    if type(option) is not tuple:
        return "", None
    if is_binary(option, "=", "==", "=:=", "=@="):
        return "true", option
    key = key_of(option)
    if key in (("error", 1), ("error", 2)):
        return "throws", ("error", option[1], option[2] if key[1] == 2 else Var())
    name = "throws" if key[0] == "exception" else key[0]
    return (name, deref(option[1])) if key[1] == 1 and name in _UNARY else ("", None)


def _fits(name: str, value: Any) -> bool:
    if name in ("all", "set"):
        return type(unqualified(value)) is tuple and len(unqualified(value)) == 3
    if name == "verdict":
        names = list(members(value))
        return bool(names) and all(any(has_functor(each, v, 0) for v in VERDICTS) for each in names)
    if name in _OCCURS:
        return type(value) is str and (value in _OCCURS[name] or (name, value) == ("occurs_check", "all"))
    return name != "timeout" or (type(value) in (int, float) and 0 <= value < 1e9)


def _hint(name: str) -> str:
    if name in ("all", "set"):
        return f"; write {name}(X == List)"
    return f"; the verdicts are {', '.join(VERDICTS)}" if name == "verdict" else ""

"""The directives and built-ins of plunit. Their work is in ``units``, which is imported on first use."""

from __future__ import annotations

import os
from typing import Any

from ..builtins.arguments import atom, proper_list
from ..engine.machine import Machine
from ..program.registry import builtin
from ..terms.core import NIL, Term
from .context import Context
from .directives import context_of, directive
from .files import shown


@directive("begin_tests", 1, 2, goal=False)
def _begin_tests(context: Context, name: Term, options: Term = NIL) -> None:
    from .units.blocks import begin

    assert context.current is not None
    begin(context, context.current, atom(name), options)


@directive("end_tests", 1, goal=False)
def _end_tests(context: Context, name: Term) -> None:
    from .units.blocks import end

    assert context.current is not None
    end(context, context.current, atom(name))


@directive("set_test_options", 1)
def _set_test_options(context: Context, options: Term) -> None:
    """They choose how plunit reports and when it runs, and change no result."""
    proper_list(options)


@directive("load_test_files", 1)
def _load_test_files(context: Context, _options: Term) -> None:
    for path in _test_files(context):
        context.load(path, again=False)


def _test_files(context: Context) -> list[str]:
    beside = [os.path.splitext(path)[0] + ".plt" for path in context.files]
    return [path for path in beside if os.path.isfile(path) and path not in context.files]


@builtin("run_tests", 0, "effect")
@builtin("run_tests", 1, "effect")
def _run_tests(m: Machine, choice: Term | None = None) -> bool:
    from .units.running import run_tests
    from .units.unit import units_of

    context = context_of(m)
    if not units_of(m.program):
        for path in _test_files(context):
            context.say("note", f"no tests were loaded, so those of {shown(path)} are")
            context.load(path, again=False)
    return run_tests(m, context, choice)


@builtin("$in_unit", 3, "test")
def _in_unit(m: Machine, scope: Any, goal: Term, renamed: Term) -> bool:
    """A unit's goal that was not known until now, as a goal of the program."""
    from .units.helpers import Scope

    return m.unify(renamed, Scope.from_term(m.program, scope).goal(goal, running=True))

"""Asks the real solver what a built-in or a guard does with a goal that is bound only so far."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...engine.clauses.plan import TYPE_TESTS, Op, Step
from ...engine.machine import Machine
from ...errors import LimitReached, PrologError
from ...program.purity import natures
from ...program.registry import BUILTINS, nature_of
from ...terms.core import CONS, Term, Var, deref, key_of
from ...terms.instance import instantiate
from ...terms.unify import Bindings, match
from ...terms.walk import copy, is_cyclic
from ..log import Exit
from .doubt import Doubt

EFFECTS = {"output", "effect"}
_READ_THE_ROOT = {*TYPE_TESTS, "atom", "string", "callable"}
_RESULTS = {
    **{(name, 2): 2 for name in ("sort", "msort", "keysort", "list_to_set", "list_to_assoc", "flatten")},
    **{(name, 3): 3 for name in ("findall", "get_assoc", "$aggregate", "ord_union", "ord_subtract")},
    **{("sort", 4): 4, ("put_assoc", 4): 4, ("compare", 3): 1, ("ord_add_element", 3): 3},
}
"""The tests that only unify one argument with their result, and its position."""


class Trials:
    """Each question is about a goal and all its instances, and "no" may mean that it is not known."""

    def __init__(self, search: Machine, bindings: Bindings, doubt: Doubt) -> None:
        self._program, self._console = search.program, search.console
        mode = "sld" if search.settings.mode == "s" else search.settings.mode
        self._settings = replace(search.settings, mode=mode, steps=search.settings.verdict_work)
        self._bindings, self._doubt = bindings, doubt
        self._machine: Machine | None = None

    def binds_as_recorded(self, call: Exit, goal: Any, committed: bool) -> bool:
        """Whether the real built-in succeeds, and binds all that its exit does. A cut takes one solution."""
        key, nature = call.key, nature_of(call.key)
        if key == ("caught", 1):
            return False
        if key == ("memberchk", 2):
            return not self._doubt.is_blurred(goal) and self._finds_member(call.goal[2], goal)
        stays_true = call.shape != "open" or nature == "logical"
        if stays_true and match(call.goal, goal) is not None:
            return True
        if key == ("is", 2):
            return self._doubt.is_exact(goal[2])
        one_solution = key[0] in ("\\+", "findall") or (
            key in BUILTINS and not BUILTINS[key].nondeterministic
        )
        if (one_solution or not committed) and self._doubt.is_exact(goal):
            return True
        if key in _RESULTS:
            if not self._doubt.is_exact(goal[: _RESULTS[key]] + goal[_RESULTS[key] + 1 :]):
                return False
        elif nature != "logical" and (nature or self._program.find(key) is None):
            return False
        if self._doubt.is_blurred(goal):
            return False
        if not natures(self._program, goal, key in BUILTINS) <= ({"test"} if key in _RESULTS else set()):
            return False
        run = _system(goal) if key in BUILTINS else goal
        run = (";", ("->", run, "true"), "fail") if committed else run
        return self._solves((",", run, _system(("subsumes_term", copy(call.goal), goal)))) is True

    def _finds_member(self, recorded: Any, goal: Any) -> bool:
        """Whether memberchk/2 passes over as many elements as it did, and finds one there."""
        cell = deref(goal[2])
        while type(cell) is tuple and key_of(cell) == (CONS, 2):
            if type(recorded[2]) is Var:
                return True
            if self._bindings.can_unify(goal[1], cell[1]):
                return False
            cell, recorded = deref(cell[2]), recorded[2]
        return False

    def must_fail(self, steps: list[Step], values: dict[Var, Any]) -> bool:
        """Whether a clause's first steps fail. One that may go either way, or read a stream, does not."""
        goals: list[Term] = []
        for step in steps:
            if step.op in (Op.CUT, Op.SOFT_CUT, Op.ENTER, Op.LEAVE):
                continue
            goal, in_library = instantiate(step.goal, values), step.op is Op.LIBRARY_CALL
            exact, (name, arity) = self._doubt.is_exact(goal), key_of(goal)
            if not exact:
                self._doubt.add(goal)
                if (name, arity) == ("==", 2):
                    goal = ("=", *goal[1:])
                exact = arity == 1 and name in _READ_THE_ROOT and type(deref(goal[1])) is not Var
            found = {"unknown"} if step.op is Op.BRANCH else natures(self._program, goal, in_library)
            ends = step.op is Op.UNIFY or name in ("==", *_READ_THE_ROOT) or not is_cyclic(goal)
            if ends and found <= ({"test"} if exact else set()):
                goals.append(_system(goal) if in_library else goal)
            else:
                self._doubt.add(goal)
        guard: Term = "true"
        for goal in reversed(goals):
            guard = (",", goal, guard)
        return bool(goals) and self._solves(guard) is False

    def _solves(self, goal: Term) -> bool | None:
        """None after an error or a limit. Nothing stays bound."""
        m = self._machine = self._machine or Machine(self._program, self._settings, self._console)
        m.may_be_circular, before = True, m.steps
        m.limits.start(m)
        try:
            return m.once(goal)
        except (PrologError, LimitReached) as error:
            self._machine = None
            if isinstance(error, LimitReached) and error.limit == "timeout":
                raise
            return None
        finally:
            m.undo(0)
            self._bindings.visited += m.steps - before


def _system(goal: Term) -> Term:
    """The built-in or library predicate, whatever the program defines."""
    return (":", "system", goal)

"""One answer, detached from the search that found it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ..engine.machine import Machine
from ..engine.memory import collector_paused
from ..engine.waiting.sweep import in_preorder
from ..errors import LimitReached
from ..settings import Settings
from ..syntax.operators import Operators
from ..terms.core import Term, Var
from ..terms.walk import copy, is_cyclic
from .exits import detach
from .judge import Case, judge, supplies_cycle
from .outline import ProofTree, outline
from .record import Proof, read_proof
from .replay import Stuck, building_builtin
from .unfolding import Unfolding, unfold_by_replay, unroll_equations
from .verdicts import FINITE, Verdict

JUDGING_COST = 300
SNAPSHOT_WORK = 2_000  # for the built-ins in a proof that is only ever shown


class Solution:
    """``bound`` has the value of each variable of the query, named or not.

    ``ordinary`` says that the search closed no loop and made no circular term.
    """

    def __init__(
        self,
        query: Term,
        names: dict[str, Var],
        bound: dict[Var, Term],
        log: list[Any] | None,
        loops: int,
        ordinary: bool,
        settings: Settings,
        operators: Operators,
    ) -> None:
        self.values: dict[str, Term] = {name: bound[variable] for name, variable in names.items()}
        self._query, self._names, self.bound = query, names, bound
        self._log, self.loops, self._ordinary = log, loops, ordinary
        self._settings, self._operators = settings, operators
        self.work_allowed = settings.verdict_work
        self.judging_work = 0

    @cached_property
    def _proof(self) -> Proof | None:
        if self._log is None:
            return None
        proof = read_proof(self._log)
        proof.obstacle = proof.obstacle or building_builtin(proof)
        return proof

    @cached_property
    def verdict(self) -> Verdict:
        if self._ordinary:
            return FINITE
        name_of = {variable: name for name, variable in self._names.items()}
        with collector_paused():
            circular = {
                v: (name_of.get(v, "_"), value) for v, value in self.bound.items() if is_cyclic(value)
            }
            case = Case(self._query, circular, self._proof, self.loops, self._operators, self.work_allowed)
            verdict = judge(case)
        self.judging_work = JUDGING_COST + 40 * len(self._log or ()) + case.spent
        return verdict

    @property
    def proof_size(self) -> int | None:
        """About how many steps the proof has, if it was kept."""
        return None if self._log is None else len(self._log)

    def unfold(self, rounds: int) -> Unfolding:
        if self._ordinary:
            names = {value: name for name, value in reversed(self.values.items()) if type(value) is Var}
            return Unfolding(self.values, [], names, "the answer is finite, so there is nothing to unfold")
        proof = self._proof
        if supplies_cycle(self._query, proof):
            why = "the query supplies the circular term"
        elif proof is None or proof.obstacle or self.loops > proof.loops or not proof.loops:
            why = "the proof cannot be replayed"
        else:
            try:
                with collector_paused():
                    return unfold_by_replay(self._query, self._names, proof, rounds)
            except Stuck:
                why = "replay fails the occurs check"
        return unroll_equations(self.values, rounds, why)

    def proof(self) -> ProofTree:
        if self._proof is None:
            limit = self._settings.proof_steps
            raise LimitReached(
                "proof_steps",
                f"the proof has over {limit:,} steps and was not kept; "
                f":set proof_steps {limit * 20} and ask again",
            )
        with collector_paused():
            return outline(self._query, self._names, self._proof)


def solution_of(m: Machine, query: Term, names: dict[str, Var], goal: Term, live: dict[Var, Any]) -> Solution:
    """The machine's present answer. ``goal`` is the copy of the query that it ran, renamed by ``live``."""
    _, *values = copy(("", *live.values()))
    ordinary = not m.loops and not (m.may_be_circular and _made_cycle(m, goal))
    log = None
    if m.loops or len(m.log) <= m.settings.proof_steps:
        log = detach(m, SNAPSHOT_WORK if ordinary else m.settings.verdict_work)
    if log is not None and m.settings.mode == "s":
        log = in_preorder(log)
    bound = dict(zip(live, values, strict=True))
    return Solution(query, names, bound, log, m.loops, ordinary, m.settings, m.program.operators)


def _made_cycle(m: Machine, goal: Term) -> bool:
    return is_cyclic(("", goal, *[entry for entry in m.trail if type(entry) is Var]))

"""One answer, detached from the search that found it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ..engine.machine import Machine
from ..engine.memory import collector_paused
from ..engine.waiting.sweep import in_preorder
from ..errors import LimitReached
from ..program.kinds import kind_of
from ..terms.core import Term, Var, key_of
from ..terms.walk import copy, is_cyclic
from .exits import detach
from .judge import Case, judge, supplies_cycle
from .outline import ProofTree, outline
from .record import Proof, read_proof
from .replay import Stuck, building_builtin
from .unfolding import Unfolding, unfold_by_replay, unroll_equations
from .verdicts import FINITE, Verdict, not_kept

JUDGING_COST = 300
SNAPSHOT_WORK = 2_000  # for the built-ins in a proof that is only ever shown


class Lemma(NamedTuple):
    """What was proved of the goals that an answer leaves open."""

    words: str
    clause: str


class Solution:
    """The machine's present answer. ``goal`` is the copy of the query that it ran, renamed by ``live``.

    ``resting`` are further goals to leave open. ``renaming`` receives the copy of each unbound variable.
    """

    lemma: Lemma | None = None

    def __init__(
        self,
        m: Machine,
        query: Term,
        names: dict[str, Var],
        goal: Term,
        live: dict[Var, Any],
        resting: Sequence[Term] = (),
        renaming: dict[Var, Any] | None = None,
    ) -> None:
        _, *terms = copy(("", *live.values(), *resting), renaming)
        self.bound: dict[Var, Term] = dict(zip(live, terms, strict=False))  # of every variable of the query
        self.values: dict[str, Term] = {name: self.bound[variable] for name, variable in names.items()}
        self.open: list[Term] = terms[len(live) :]  # the goals that still wait
        self.labels: dict[Var, str] = {}  # names to suggest for the unbound variables
        self.loops = m.loops
        self._query, self._names, self._operators = query, names, m.program.operators
        self._ordinary = not m.loops and not (m.may_be_circular and _made_cycle(m, goal))
        self._longest = m.log_limit if m.loops else m.settings.proof_steps
        self._log = None
        if len(m.log) <= self._longest:
            self._log = detach(m, SNAPSHOT_WORK if self._ordinary else m.settings.verdict_work)
        if self._log is not None and m.settings.mode == "s":
            self._log = in_preorder(self._log)
        self.proof_size = None if self._log is None else len(self._log)
        self._as_declared = _loops_as_declared(m)
        self.work_allowed = m.settings.verdict_work
        self.judging_work = 0

    def __getstate__(self) -> dict[str, Any]:
        """A pickle has the verdict and the proof as a tree, and nothing of the program."""
        return {**vars(self), "verdict": self.verdict, "_proof": self._proof, "_log": None}

    @property
    def holds(self) -> Literal["inductively", "coinductively"]:
        """Inductively, if the search closed no loop and made no circular term."""
        return "inductively" if self._ordinary else "coinductively"

    def more(self, tail: Var) -> Term | None:
        """What an open tail becomes when it is demanded, if a producer rests on it."""
        return None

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
            case = Case(
                self._query,
                circular,
                self._proof,
                self.loops,
                self._operators,
                self.work_allowed,
                self._longest,
            )
            verdict = judge(case)
        self.judging_work = JUDGING_COST + 40 * len(self._log or ()) + case.spent
        shown = any(not name.startswith("_") for name, _ in circular.values())
        return replace(verdict, calm=self._as_declared and not shown and verdict.name != "productive")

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
            raise LimitReached("proof_steps", not_kept(self._longest).reason)
        with collector_paused():
            return outline(self._query, self._names, self._proof)


def solution_of(m: Machine, query: Term, names: dict[str, Var], goal: Term, live: dict[Var, Any]) -> Solution:
    return Solution(m, query, names, goal, live)


def _loops_as_declared(m: Machine) -> bool:
    targets = {m.log[entry] for entry in m.log if type(entry) is int} if m.loops else ()
    return all(kind_of(m.program, key_of(clause.head)).declared for clause in targets)


def _made_cycle(m: Machine, goal: Term) -> bool:
    return is_cyclic(("", goal, *[entry for entry in m.trail if type(entry) is Var]))

"""One answer, detached from the search that found it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ..engine.core.memory import collector_paused
from ..engine.fair.tasks import in_preorder
from ..engine.loops.assumptions import by_default, looped_since
from ..engine.machine import Machine
from ..engine.store.clients import is_constraint
from ..errors import LimitReached
from ..program.hooks import bends
from ..program.purity import natures
from ..terms.core import Term, Var, key_of
from ..terms.walk import copy, is_cyclic
from .judge import REPLAYS, Case, answer_solves_loops, judge, supplies_cycle
from .log import Entry, Exit, detach, with_settled_goals
from .outline import ProofTree, outline
from .record import Obstacle, Proof, read_proof
from .replay import Stuck
from .unfolding import Unfolding, unfold_by_replay, unroll_equations
from .verdicts import FINITE, FROZEN, ONLY_CHECKS, WOKEN, Verdict, not_kept

JUDGING_COST = 300
SNAPSHOT_WORK = 2_000  # for the built-ins in a proof that is only ever shown


class Lemma(NamedTuple):
    """What was proved of the goals that an answer leaves open."""

    words: str
    clause: str


class Solution:
    """The machine's present answer. ``goal`` is the copy of the query that it ran, renamed by ``live``.

    ``resting`` are further goals to leave open. ``renaming`` receives the copy of each unbound variable.
    A search that will never backtrack needs no ``copying``.
    """

    lemma: Lemma | None = None
    equates_streams = False  # whether it rests on a proof that streams agree

    def __init__(
        self,
        m: Machine,
        query: Term,
        names: dict[str, Var],
        goal: Term,
        live: dict[Var, Any],
        resting: Sequence[Term] = (),
        renaming: dict[Var, Any] | None = None,
        copying: bool = True,
    ) -> None:
        waiting = m.store.project()
        whole = ("", *live.values(), *resting, *waiting)
        _, *terms = copy(whole, renaming) if copying else whole
        self.bound: dict[Var, Term] = dict(zip(live, terms, strict=False))  # of every variable of the query
        self.values: dict[str, Term] = {name: self.bound[variable] for name, variable in names.items()}
        self.open: list[Term] = terms[len(live) :]  # the goals that still wait
        self.unfinished = self.open  # and with them, those that no variable shown depends on
        self.labels: dict[Var, str] = {}  # names to suggest for the unbound variables
        self.loops = m.loops
        self.work_allowed, self.judging_work = m.settings.verdict_work, 0
        self._query, self._names, self._operators = query, names, m.program.operators
        self._ordinary = not m.loops and not (m.may_be_circular and _made_cycle(m, goal))
        self._frozen = not all(is_constraint(key_of(each)) for each in waiting)
        self._woken = bool(m.store.woken)
        self._looped = looped_since(m)
        self._by_default = frozenset(by_default(m, self._looped))
        self._longest = m.log_limit if m.loops else m.settings.proof_steps
        self._log = None
        if len(m.log) <= self._longest:
            self._log = detach(m, SNAPSHOT_WORK if self._ordinary else m.settings.verdict_work)
        if self._log is not None and m.settings.mode == "s":
            self._log = in_preorder(self._log)
        if m.loops and not self._woken and self._circular and self._steps is not None:
            self._look_for_obstacle(m, self._steps)

    def _look_for_obstacle(self, m: Machine, log: list[Entry]) -> None:
        """This part of the verdict reads the program, which may change, so it cannot be put off."""
        bent = [key for key in self._looped if bends(m.program, key)]
        impure = Exit in set(map(type, log)) or natures(m.program, self._query)
        proof = self._proof if bent or impure else None
        if proof is None or proof.obstacle or supplies_cycle(self._query, proof):
            return
        if bent and not answer_solves_loops(self._query, self.bound, proof):
            steps = (node for node in proof.repeating if key_of(node.clause.head) in bent)
            node = next(steps, proof.root)
            proof.obstacle = Obstacle("template", node, key_of(node.clause.head))
        elif impure:
            from .impure.general_round import find_obstacle

            proof.obstacle = find_obstacle(m, self._query, proof, self.work_allowed + REPLAYS * proof.size)

    def as_term(self) -> Term:
        """The values of all the query's variables, by which two answers are compared."""
        return ("", *self.bound.values())

    def __getstate__(self) -> dict[str, Any]:
        """A pickle has the verdict and the proof as a tree, and nothing of the program."""
        kept = {"verdict": self.verdict, "_proof": self._proof, "proof_size": self.proof_size}
        return {**vars(self), **kept, "_log": None, "_steps": None}

    @property
    def holds(self) -> Literal["inductively", "coinductively"]:
        """Inductively, if the search closed no loop and made no circular term."""
        return "inductively" if self._ordinary else "coinductively"

    def more(self, tail: Var) -> Term | None:
        """What an open tail becomes when it is demanded, if a producer rests on it."""
        return None

    @cached_property
    def _steps(self) -> list[Entry] | None:
        return None if self._log is None else with_settled_goals(self._log, self.work_allowed)

    @cached_property
    def proof_size(self) -> int | None:
        return None if self._steps is None else len(self._steps)

    @cached_property
    def _proof(self) -> Proof | None:
        return None if self._steps is None else read_proof(self._steps)

    @cached_property
    def _circular(self) -> dict[Var, tuple[str, Term]]:
        name_of = {variable: name for name, variable in self._names.items()}
        return {v: (name_of.get(v, "_"), value) for v, value in self.bound.items() if is_cyclic(value)}

    def _hides_loops(self, proof: Proof | None) -> bool:
        return bool(self._by_default) and proof is not None and self.loops > proof.loops

    @cached_property
    def verdict(self) -> Verdict:
        if self._frozen:
            return FROZEN
        if self._ordinary:
            return FINITE
        with collector_paused():
            verdict = self._judged()
        shown = any(not name.startswith("_") for name, _ in self._circular.values())
        return replace(verdict, calm=not (self._by_default or shown or verdict.name == "productive"))

    def _judged(self) -> Verdict:
        if self.loops and not self._by_default and not self._circular and not is_cyclic(self._query):
            return ONLY_CHECKS
        if self._woken and not supplies_cycle(self._query, None):
            return WOKEN
        proof, declared = self._proof, self._looped - self._by_default
        case = Case(
            self._query,
            self._circular,
            proof,
            declared,
            self._hides_loops(proof),
            self._operators,
            self.work_allowed,
            self._longest,
        )
        verdict = judge(case)
        self.judging_work = JUDGING_COST + 40 * (self.proof_size or 0) + case.spent
        return verdict

    def unfold(self, rounds: int) -> Unfolding:
        if self._ordinary:
            names = {value: name for name, value in reversed(self.values.items()) if type(value) is Var}
            return Unfolding(self.values, [], names, "the answer is finite, so there is nothing to unfold")
        proof = self._proof
        if supplies_cycle(self._query, proof):
            why = "the query supplies the circular term"
        elif proof is None or proof.obstacle or self._woken or self._hides_loops(proof) or not proof.loops:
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
            raise LimitReached("proof_steps", *not_kept(self._longest).reason.split("; "))
        with collector_paused():
            return outline(self._query, self._names, self._proof)


def _made_cycle(m: Machine, goal: Term) -> bool:
    return is_cyclic(("", goal, *[entry for entry in m.trail if type(entry) is Var]))

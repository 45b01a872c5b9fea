"""An answer that rests on lemmas."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal

from ...engine.lazy.producers import as_written, written_key
from ...engine.lazy.resting import Resting
from ...engine.machine import Machine
from ...engine.prefixes import tail_names
from ...engine.store.waiting import Waiter
from ...syntax.writer import format_indicator, numbered_name
from ...terms.core import Term, Var, deref
from ...terms.spines import spine, spine_end
from ...terms.walk import copy, is_cyclic, variables
from ..solution import Lemma, Solution
from ..unfolding import Unfolding, too_large
from ..verdicts import MIXED, STREAM_INSIDE, Verdict, may_stall
from .continuing import Clauses, Continuation, RestingGoal
from .knots import loops_are_producers, rests_in_a_loop
from .settling import settle, show_cells

WORTH_NOT_COPYING = 100_000  # inferences
MAX_STEPS = 50_000  # of producers, for one unfolding


class StreamSolution(Solution):
    """Raises what ``settle`` does. ``open`` has the goals that the variables shown depend on."""

    def __init__(
        self, m: Machine, query: Term, names: dict[str, Var], goal: Term, live: dict[Var, Any]
    ) -> None:
        lazy, values = m.lazy, {name: live[variable] for name, variable in names.items()}
        lemma = settle(m, values)
        endless = lemma.infinite if lemma else frozenset()
        self._infinite = tuple(name for name, value in values.items() if _has_any(value, endless))
        show_cells(m, values)
        waiters = lazy.all()
        named: Term = ("", *[value for name, value in values.items() if not name.startswith("_")])
        loose = set(lazy.sharing.still_loose())
        if loose and (loose := loose.intersection(variables(named))):
            named = ("", named, *[w.goal for w in waiters if not loose.isdisjoint(variables(w.goal))])
        shown = m.store.waiters(named, True)
        reached = set(variables(("", *[waiter.goal for waiter in shown])))
        shown += [w for w in waiters if not w.outputs and not reached.isdisjoint(variables(w.goal))]
        copying = m.pending or bool(m.cleanups) or m.inferences < WORTH_NOT_COPYING
        super().__init__(m, query, names, goal, live, [waiter.goal for waiter in waiters], copying=copying)

        self.values = {name: deref(value) for name, value in self.values.items()}
        frozen = self.open[len(waiters) :]
        goals = dict(zip(waiters, self.open, strict=False))
        self._goals = [RestingGoal(goals[w], w.producer.predicate.in_library, w.outputs) for w in waiters]
        self.unfinished = [as_written(goals[waiter]) for waiter in _makers_first(m, waiters)] + frozen
        self.open = [as_written(goals[waiter]) for waiter in _makers_first(m, shown)] + frozen
        self.labels = {**self.labels, **tail_names(self.values, set(variables(("", *self.open))))}
        lemmas = [*([lemma] if lemma else []), *lazy.agreements, *lazy.lemmas]
        if lemmas:
            words, clauses = dict.fromkeys(x.words for x in lemmas), dict.fromkeys(x.clause for x in lemmas)
            self.lemma = Lemma("; ".join(words), "\n".join(clauses))
        self._loops_of_lemmas = len(lazy.lemmas)
        self.equates_streams = bool(lazy.agreements)
        self._relied = lazy.relied
        self._may_stall = (lemma and lemma.may_stall) or lazy.may_stall
        self._apart = lazy.start is None or (lazy.start.loops == m.loops and not lazy.start.in_a_loop)
        self._is_fed = self._loops_produce = False
        if waiters and self.loops > self._loops_of_lemmas:
            self._look_at_loops(m)
        self._clauses, self._settings = Clauses.of(m.program) if waiters else None, m.settings
        self._known: dict[Var, Term] = {}

    def _look_at_loops(self, m: Machine) -> None:
        """Whether a loop feeds a resting goal, and if so whether a lemma covers the loops too."""
        proof = self._proof
        holds_a_cycle = is_cyclic(("", *[each.goal for each in self._goals]))
        self._is_fed = holds_a_cycle or proof is None or rests_in_a_loop(proof)
        if proof is None or self._frozen or self._woken or self._hides_loops(proof):
            return
        is_judged = self._apart and bool(self._circular) and super().verdict.name == "productive"
        if self._is_fed and not is_judged and (proof.obstacle is None or proof.obstacle.node.repeats):
            self._loops_produce = loops_are_producers(m.program, self._query, proof, self.work_allowed)

    def __getstate__(self) -> dict[str, Any]:
        state = {**super().__getstate__(), "_known": {}, "verdict": super().verdict}
        state.pop("_continuation", None)
        return state

    @property
    def holds(self) -> Literal["inductively", "coinductively"]:
        return "coinductively" if self.lemma or self._relied else super().holds

    @property
    def verdict(self) -> Verdict:
        """Nothing that rests on a weak lemma is better than unverified."""
        verdict = self._verdict_by_lemmas()
        if self._may_stall and (verdict.name in ("productive", "coinductive") or verdict is STREAM_INSIDE):
            return may_stall(format_indicator(written_key(self._may_stall)))
        return verdict

    def _verdict_by_lemmas(self) -> Verdict:
        """The lemma's, if the rest of the proof is no worse."""
        others: Verdict = super().verdict
        if self.lemma is None:
            return STREAM_INSIDE if self._relied and others.name == "finite" else others
        if not self._goals:
            if self.loops > self._loops_of_lemmas and not others.calm:
                return others
            why = f"no goal repeats and nothing is built; it holds by a lemma: {self.lemma.words}"
            return replace(Verdict("unproductive", "it holds by a lemma", why), calm=True)
        grown = others.infinite
        if self._loops_produce and others.name != "coinductive":
            grown = tuple(name for name, _ in self._circular.values())
        elif others.name == "productive":
            if not self._apart:
                return MIXED
        elif self._is_fed and (
            others.name == "unproductive" or (others.calm and others.name == "unverified")
        ):
            return MIXED
        elif others.name != "finite" and not others.calm:
            return others
        names = tuple(name for name in self.values if name in (*grown, *self._infinite))
        summary = f"{', '.join(names)} {'grow' if names[1:] else 'grows'}" if names else "the streams go on"
        return Verdict(
            "productive", summary, f"the open goals go on for ever, by a lemma: {self.lemma.words}", names
        )

    def _start(self) -> Continuation:
        assert self._clauses is not None
        return Continuation(self._clauses, self._goals, self._settings)

    @cached_property
    def _continuation(self) -> Continuation:
        return self._start()

    def more(self, tail: Var) -> Term | None:
        if tail not in self._known and self._goals and self._continuation.is_open(tail):
            try:
                self._known[tail] = self._continuation.demand([tail], True)[0]
            except BaseException:  # its machine may be half way through a step
                del self._continuation
                raise
        return self._known.get(tail)

    def unfold(self, rounds: int) -> Unfolding:
        """Each round demands one more cell at every open end."""
        if not self._goals:
            return super().unfold(rounds)
        if rounds > MAX_STEPS:
            raise too_large(rounds, MAX_STEPS)
        continuation, names = self._start(), dict(self.labels)
        names.update({value: name for name, value in reversed(self.values.items()) if type(value) is Var})
        places = {
            spine(value)[1]: (name, len(spine(value)[0]))
            for name, value in self.values.items()
            if _is_open(value)
        }
        ends = [v for v in variables(("", *self.values.values())) if continuation.is_open(v)]
        steps: list[list[tuple[Var, Term]]] = []
        for number in range(rounds):
            if sum(map(len, steps)) + len(ends) > MAX_STEPS:
                raise too_large(rounds, number)
            steps.append(list(zip(ends, continuation.demand(ends, False), strict=True)))
            for end, value in steps[-1]:
                if end in places and _is_open(value):
                    (name, count), (cells, tail) = places[end], spine(value)
                    places[tail] = (name, count + len(cells))
            ends = [v for v in variables(("", *[value for _, value in steps[-1]])) if continuation.is_open(v)]
        for end, (name, count) in places.items():
            names.setdefault(end, numbered_name(name, count))
        return _unfolding(self.values, steps, names)


def _makers_first(m: Machine, waiters: Sequence[Waiter]) -> list[Resting]:
    """Each resting goal after those whose streams it reads, so that they run when they are read back."""
    seen: set[Waiter] = set()
    ordered: list[Resting] = []
    stack = [(waiter, False) for waiter in reversed(waiters)]
    while stack:
        waiter, is_ready = stack.pop()
        if type(waiter) is Resting and is_ready:
            ordered.append(waiter)
        elif waiter not in seen:
            seen.add(waiter)
            makers = filter(None, map(m.lazy.resting_on, reversed(variables(waiter.goal))))
            stack += [(waiter, True), *[(maker, False) for maker in makers]]
    return ordered


def _unfolding(
    values: dict[str, Term], steps: list[list[tuple[Var, Term]]], names: dict[Var, str]
) -> Unfolding:
    ends = [end for step in steps for end, _ in step]
    for number, end in enumerate([end for end in ends if end not in names], 1):
        names[end] = f"_S{number}"
    rounds = [{names[end]: value for end, value in step} for step in steps]
    renaming: dict[Var, Any] = {}
    _, *terms = copy(("", *values.values(), *[value for step in steps for _, value in step]), renaming)
    for end, value in zip(ends, terms[len(values) :], strict=True):
        renaming[end].ref = value
    back = {inner: outer for outer, inner in renaming.items()}
    _, *whole = copy(("", *terms[: len(values)]), back)
    return Unfolding(dict(zip(values, whole, strict=True)), rounds, names)


def _is_open(value: Term) -> bool:
    return type(spine(value)[1]) is Var


def _has_any(value: Term, endless: frozenset[Var]) -> bool:
    end = spine_end(value)
    return bool(endless) and (
        (type(end) is Var and end in endless) or not endless.isdisjoint(variables(value))
    )

"""A small solver for linear inequalities over bits, by conflict-driven clause learning.

Bit ``b`` has the literals ``2b`` (set) and ``2b + 1`` (clear). Bits are tried clear first, so
solutions are sparse. Nothing rests on the solver: what it finds is checked elsewhere.
"""

from __future__ import annotations

from heapq import heappop, heappush

from ..budget import Work

_FIRST_RESTART = 50


class _Inequality:
    __slots__ = ("slack", "terms")

    def __init__(self, terms: list[tuple[int, int]], bound: int) -> None:
        self.terms = sorted(terms, reverse=True)  # weight and literal, heaviest first
        self.slack = sum(weight for weight, _ in terms) - bound  # what the literals not yet false can spare


class Solver:
    def __init__(self, work: Work) -> None:
        self._work = work
        self._true: list[bool] = []  # by literal
        self._watching: list[list[list[int]]] = []
        self._weighing: list[list[tuple[int, _Inequality]]] = []
        self._level: list[int] = []  # by bit
        self._reason: list[list[int]] = []  # a clause that forced the bit
        self._activity: list[float] = []
        self._last: list[int] = []  # the literal that it last had
        self._inequalities: list[_Inequality] = []
        self._trail: list[int] = []
        self._decisions: list[int] = []  # places in the trail
        self._propagated = 0
        self._queue: list[tuple[float, int]] = []
        self._bump = 1.0

    def new_bit(self) -> int:
        bit = len(self._level)
        self._true += [False, False]
        self._watching += [[], []]
        self._weighing += [[], []]
        self._level.append(0)
        self._reason.append([])
        self._activity.append(0.0)
        self._last.append(2 * bit + 1)
        self._queue.append((0.0, bit))
        return bit

    def conjunction(self, bits: list[int]) -> int:
        """A bit that is set exactly when all the given ones are."""
        if len(bits) == 1:
            return bits[0]
        self._work.spend(6 + 2 * len(bits))
        result = self.new_bit()
        for bit in bits:
            self._watch([2 * result + 1, 2 * bit])
        self._watch([2 * result, *(2 * bit + 1 for bit in bits)])
        return result

    def require(self, weights: dict[int, int], bound: int) -> None:
        """The weights of the bits that are set must add up to at least the bound."""
        self._work.spend(4 + len(weights))
        terms = [(abs(weight), 2 * bit + (weight < 0)) for bit, weight in weights.items()]
        inequality = _Inequality(terms, bound - sum(weight for weight in weights.values() if weight < 0))
        self._inequalities.append(inequality)
        for weight, literal in terms:
            self._weighing[literal].append((weight, inequality))

    def solve(self) -> set[int] | None:
        """The bits that are set in a solution, or None if there is none."""
        if any(self._tighten(inequality) is not None for inequality in self._inequalities):
            return None
        conflicts, restart = 0, _FIRST_RESTART
        while True:
            conflict = self._propagate()
            if conflict is None:
                if not self._decide():
                    return {literal >> 1 for literal in self._trail if not literal & 1}
            elif not self._decisions:
                return None
            else:
                self._learn(conflict)
                conflicts += 1
                if conflicts == restart:
                    restart += _FIRST_RESTART + restart // 4
                    self._backtrack(0)

    def _watch(self, clause: list[int]) -> None:
        self._watching[clause[0]].append(clause)
        self._watching[clause[1]].append(clause)

    def _assign(self, literal: int, reason: list[int]) -> None:
        self._true[literal] = True
        self._level[literal >> 1] = len(self._decisions)
        self._reason[literal >> 1] = reason
        self._trail.append(literal)
        for weight, inequality in self._weighing[literal ^ 1]:
            inequality.slack -= weight

    def _decide(self) -> bool:
        while self._queue:
            self._work.spend(2)
            literal = self._last[heappop(self._queue)[1]]
            if not self._true[literal] and not self._true[literal ^ 1]:
                self._decisions.append(len(self._trail))
                self._assign(literal, [])
                return True
        return False

    def _propagate(self) -> list[int] | None:
        """Assign what is forced. The result is a clause whose literals are all false, if one arises."""
        while self._propagated < len(self._trail):
            false = self._trail[self._propagated] ^ 1
            self._propagated += 1
            self._work.spend(4 + len(self._watching[false]) // 2 + len(self._weighing[false]))
            conflict = self._visit_clauses(false)
            for _, inequality in self._weighing[false]:
                if conflict is None and inequality.slack < inequality.terms[0][0]:
                    conflict = self._tighten(inequality)
            if conflict is not None:
                return conflict
        return None

    def _visit_clauses(self, false: int) -> list[int] | None:
        true = self._true
        clauses = self._watching[false]
        kept = self._watching[false] = []
        for place, clause in enumerate(clauses):
            if clause[0] == false:
                clause[0], clause[1] = clause[1], false
            if true[clause[0]]:
                kept.append(clause)
                continue
            for other in range(2, len(clause)):
                if not true[clause[other] ^ 1]:
                    clause[1], clause[other] = clause[other], false
                    self._watching[clause[1]].append(clause)
                    break
            else:
                if true[clause[0] ^ 1]:
                    kept += clauses[place:]
                    return clause
                kept.append(clause)
                self._assign(clause[0], clause)
        return None

    def _tighten(self, inequality: _Inequality) -> list[int] | None:
        true, slack = self._true, inequality.slack
        self._work.spend(1 + len(inequality.terms) // 6)
        forced = [
            literal
            for weight, literal in inequality.terms
            if weight > slack and not true[literal] and not true[literal ^ 1]
        ]
        if slack >= 0 and not forced:
            return None
        reason = [literal for _, literal in inequality.terms if true[literal ^ 1]]
        if slack < 0:
            return reason
        for literal in forced:
            self._assign(literal, reason)
        return None

    def _learn(self, conflict: list[int]) -> None:
        """Resolve the conflict until one literal of its level is left, go back, and assert that."""
        level = len(self._decisions)
        seen: set[int] = set()
        earlier: list[int] = []
        place, pending, clause = len(self._trail), 0, conflict
        while True:
            self._work.spend(3 + len(clause) // 2)
            for literal in clause:
                bit = literal >> 1
                if bit not in seen and self._level[bit]:
                    seen.add(bit)
                    self._activity[bit] += self._bump
                    if self._level[bit] == level:
                        pending += 1
                    else:
                        earlier.append(literal)
            place -= 1
            while self._trail[place] >> 1 not in seen:
                place -= 1
            pending -= 1
            if not pending:
                break
            clause = self._reason[self._trail[place] >> 1]
        earlier.sort(key=lambda literal: -self._level[literal >> 1])
        learnt = [self._trail[place] ^ 1, *earlier]
        self._backtrack(self._level[earlier[0] >> 1] if earlier else 0)
        if earlier:
            self._watch(learnt)
        self._assign(learnt[0], learnt)
        self._bump = min(self._bump * 1.05, 1e300)

    def _backtrack(self, level: int) -> None:
        if level >= len(self._decisions):
            return
        start = self._decisions[level]
        for literal in self._trail[start:]:
            self._true[literal] = False
            self._last[literal >> 1] = literal
            heappush(self._queue, (-self._activity[literal >> 1], literal >> 1))
            for weight, inequality in self._weighing[literal ^ 1]:
                inequality.slack += weight
        del self._trail[start:], self._decisions[level:]
        self._propagated = start

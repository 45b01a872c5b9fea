"""Goals that rewrite for ever: those of a loop or a family, and those that lead to one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...terms.core import Key, key_of
from ..findings import Grows, Repeats, Unproductive
from ..rewriting.links import Link
from ..rewriting.patterns import Node, Symbol, Variable, Workspace, subterms, to_terms, variables_of
from ..rewriting.steps import Step, compose
from .loops import Loop, replay

if TYPE_CHECKING:
    from .families import Family, Tower

_MOST_MEMBERS_SHOWN = 4
_LONGEST_KEPT_WHOLE = 50  # links; of a longer loop, one goal for each predicate is kept
_MOST_GROWTH = 10  # symbols; a larger goal of a long loop is left to ``spread``, which finds a small one


class Witnesses:
    def __init__(self, space: Workspace) -> None:
        self.found: dict[Key, Unproductive] = {}
        self._space = space
        # Goals whose instances all go on for ever, each as a step to itself so that it can be composed with.
        self._endless: dict[Symbol, list[tuple[Step, Repeats | Grows]]] = defaultdict(list)
        self._families: list[tuple[Family, Grows]] = []

    def _record(self, goal: Node, proof: Repeats | Grows, first: Link, in_loop: bool) -> None:
        goal = self._space.substitute(goal, {}, rename=lambda _: Variable(None))
        self._endless[goal.symbol].append((Step(goal, goal), proof))
        if goal.symbol not in self.found:
            self.found[goal.symbol] = Unproductive(to_terms(goal)[0], proof, first, in_loop)

    def adopt(self, finding: Unproductive) -> None:
        """Take over the witness of a predicate in another component."""
        self._record(
            self._space.from_term(finding.witness, {}), finding.proof, finding.first, finding.in_loop
        )

    def add(self, proof: Loop | Family) -> None:
        if isinstance(proof, Loop):
            self._add_loop(proof)
        else:
            self._add_family(proof)

    def _add_loop(self, loop: Loop) -> None:
        second_lap = replay(self._space, loop.goals[-1], loop.links) or ()
        largest = loop.goals[0].size + _MOST_GROWTH
        for link, goal, again in zip(loop.links, loop.goals, second_lap, strict=False):
            wanted = goal.symbol not in self.found and goal.size <= largest
            if wanted or len(loop.links) <= _LONGEST_KEPT_WHOLE:
                self._record(goal, Repeats(loop.links, *to_terms(goal, again)), link, True)
                self._space.spend(len(subterms(again)))

    def _add_family(self, family: Family) -> None:
        from .families import smallest, towers_of

        space = self._space
        general = [member for member in family.moves if towers_of(member)] or list(family.moves)
        shown = [space.apart(member)[0] for member in general[:_MOST_MEMBERS_SHOWN]]
        alike: dict[Tower, list[Node]] = defaultdict(list)
        for member in shown:
            for variable, tower in towers_of(member).items():
                alike[tower].append(variable)
        layers = {tower: tower.on(space, variables[0]) for tower, variables in alike.items()}
        nodes = subterms(*shown, *layers.values(), *(tower.base for tower in alike))
        term = dict(zip(nodes, to_terms(*nodes), strict=True))
        towers = [([term[v] for v in alike[tower]], term[tower.base], term[layers[tower]]) for tower in alike]
        proof = Grows(family.links, [term[member] for member in shown], towers)
        self._families.append((family, proof))
        leaving = {key_of(link.head): link for link in reversed(proof.links)}
        for goal in sorted((smallest(space, member) for member in family.moves), key=lambda goal: goal.size):
            self._record(goal, proof, leaving[goal.symbol], True)

    def enters(self, path: Step) -> bool:
        """Whether some instance of the path ends in an endless goal. If so, its head is now a witness."""
        space = self._space
        for endless, proof in self._endless[path.body.symbol]:
            way = compose(space, path, endless)
            goals = replay(space, way.head, path.links) if way else None
            if goals and space.match(endless.head, goals[-1]) is not None:
                self._record(goals[0], proof, path.links[0], False)
                return True
        return bool(self._families) and self._enters_family(path)

    def _enters_family(self, path: Step) -> bool:
        from .families import covers, towers_of

        space = self._space
        for family, proof in self._families:
            for member in family.moves:
                for tower in dict.fromkeys(towers_of(member).values()):
                    goal = space.substitute(path.head, dict.fromkeys(variables_of(path.head), tower.base))
                    goals = replay(space, goal, path.links)
                    if goals and covers(space, member, goals[-1]):
                        self._record(goal, proof, path.links[0], False)
                        return True
        return False

    def spread(self, steps: Iterable[Step]) -> None:
        """Carry witnesses back along the steps, to the predicates that have none."""
        callers: dict[Symbol, list[Step]] = defaultdict(list)
        for step in steps:
            callers[step.body.symbol].append(step)
        pending = list(self.found)
        for symbol in pending:
            for step in callers[symbol]:
                if step.head.symbol not in self.found and self.enters(step):
                    pending.append(step.head.symbol)

"""A proof for people to read: each step with its goal after round 1 of the replay."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from ..engine.clauses.control import CONTROL, Bridge
from ..errors import Place
from ..program.registry import BUILTINS, nature_of
from ..terms.core import Term, Var, key_of
from ..terms.unify import Bindings, Occurs
from ..terms.walk import copy
from .log import NOTES, RESTS, Exit
from .record import Loop, Node, Proof, Shared
from .replay import Stuck, replay
from .unfolding import Namer


@dataclass(slots=True, eq=False, repr=False)
class ProofNode:
    number: int
    goal: Term
    step: Literal["rewriting", "substitution", "loop", "shared", "built-in", "tabled", "lemma"]
    place: Place | None = None
    target: int | None = None  # the number of a loop's ancestor, or of the step that is shared
    children: list[ProofNode] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class ProofTree:
    roots: list[ProofNode]
    names: dict[Var, str]


def outline(query: Term, names: dict[str, Var], proof: Proof) -> ProofTree:
    try:
        return _outline(query, names, proof, "on")
    except Stuck:
        return _outline(query, names, proof, "off")


def _is_helper(step: Node) -> bool:
    """A step of the library's own. Its children are shown as its parent's, unless a step refers to it."""
    name = key_of(step.clause.head)[0] if step.clause.in_library else ""
    return name.startswith("$") and name != "$" and not step.is_target


def _outline(query: Term, names: dict[str, Var], proof: Proof, occurs: Occurs) -> ProofTree:
    roots: list[ProofNode] = []
    children: dict[Node | None, list[ProofNode]] = {None: roots}
    numbers: dict[Node, int] = {}
    count = 0

    def visit(parent: Node | None, step: Any, goal: Any, values: dict[Var, Any] | None, bound: bool) -> None:
        nonlocal count
        namer.note(step, values)
        if type(step) is Node and (type(step.clause) is Bridge or _is_helper(step)):
            children[step] = children[parent]
            return
        if type(step) is Exit and nature_of(step.key) == "guide":
            return
        is_leaf = step is None or (type(step) is Exit and step.key != RESTS)
        if is_leaf and parent and parent.clause.in_library:
            return
        count += 1
        shown = ProofNode(count, goal, "built-in")
        if type(step) is Loop or type(step) is Shared:
            shown.step, shown.target = "loop" if type(step) is Loop else "shared", numbers[step.target]
        elif type(step) is Exit and step.key == RESTS:
            shown.step = "lemma"
        elif type(step) is Exit and not (step.key in BUILTINS or step.key in CONTROL or step.key in NOTES):
            shown.step = "tabled"
        elif type(step) is Node:
            shown.step, shown.place = "substitution" if bound else "rewriting", step.clause.place
            children[step], numbers[step] = shown.children, count
        children[parent].append(shown)

    bindings = Bindings(occurs)
    renaming: dict[Var, Any] = {}
    goal = ("call", copy(query, renaming))
    namer = Namer({name: renaming.setdefault(variable, Var()) for name, variable in names.items()})
    leaves = replay(bindings, proof.root, goal, merge=True, visit=visit)
    namer.name_round(1, bindings.trail, leaves)
    return ProofTree(
        roots, {variable: name for variable, name in namer.names.items() if variable.ref is None}
    )

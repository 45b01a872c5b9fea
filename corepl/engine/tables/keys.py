"""The names of goals in a table: flat values that are equal exactly when the goals are variants.

Each ground compound, circular or not, has one canonical copy, whose parts are canonical too. Goals are run
on those copies, so naming a part of an argument, such as the tail of a long list, costs one look-up.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple

from ...program.callgraph import components
from ...terms.core import Var, deref
from ...terms.rational import coarsest_partition, minimal_graph, variant_key
from ...terms.unify import Bindings
from ...terms.walk import copy, nodes, variables

WORTH_REMEMBERING = 16  # compounds in one walk
_OWN_TOKENS = frozenset({str, int})


class Canonical:
    """Stands in a name for a ground compound or a float. Any other constant stands for itself."""

    __slots__ = ("term",)

    def __init__(self, term: Any) -> None:
        self.term = term


class Variant(NamedTuple):
    name: Hashable
    term: Any  # a copy with variables of its own
    variables: list[Var]  # of the original, in order


class _Knot(NamedTuple):
    """A canonical compound on a cycle: its shape, with None for each argument on that cycle, and those."""

    token: Canonical
    outline: tuple[Any, ...]
    inside: list[Canonical]


def term_of(token: Any) -> Any:
    return token.term if type(token) is Canonical else token


class Keys:
    def __init__(self, bindings: Bindings) -> None:
        self._bindings = bindings
        self._by_shape: dict[Hashable, Canonical] = {}
        self._own: dict[int, Canonical] = {}  # by the identity of a canonical copy
        self._met: dict[int, tuple[Any, Canonical]] = {}  # other terms, while their bindings last
        self._cycles: dict[Hashable, list[_Knot]] = {}  # by how often each outline occurs in a cycle

    def name(self, goal: Any, open_places: tuple[int, ...] = ()) -> tuple[Any, ...] | None:
        """The name of a goal that is ground but for distinct variables in these places, which are None."""
        if type(goal) is not tuple:
            return (goal,)
        name = [goal[0]]
        free: list[Var] = []
        for argument in goal[1:]:
            while type(argument) is Var and argument.ref is not None:
                argument = argument.ref
            kind = type(argument)
            if kind is Var:
                if len(name) not in open_places or argument in free:
                    return None
                free.append(argument)
                argument = None
            elif (kind is tuple or kind is float) and (argument := self.token(argument)) is None:
                return None
            name.append(argument)
        return tuple(name)

    def variant(self, term: Any) -> Variant:
        """The name of any atom or compound. It is quick where each argument is ground or a variable."""
        if type(term) is not tuple:
            return Variant(term, term, [])
        term = tuple(map(deref, term))
        if _OWN_TOKENS.issuperset(map(type, term)):
            return Variant(term, term, [])
        name, parts = [term[0]], [term[0]]
        partial: list[int] = []
        for argument in term[1:]:
            token = None if type(argument) is Var else self.token(argument)
            if token is None:
                partial.append(len(name))
            name.append(token)
            parts.append(argument if token is None else term_of(token))
        if not partial:
            return Variant(tuple(name), tuple(parts), [])
        rest = ("", *[parts[place] for place in partial])
        if tuple in map(type, rest):
            pattern, found = variant_key(rest), variables(rest)
            self._bindings.visited += 8 * len(pattern)
        else:
            free: Any = rest[1:]
            pattern, found = tuple(map(free.index, free)), list(dict.fromkeys(free))
        for place, part in zip(partial, copy(rest)[1:], strict=True):
            parts[place] = part
        return Variant((*name, pattern), tuple(parts), found)

    def token(self, term: Any) -> Any:
        """What stands for a dereferenced term that is no variable. None unless it is ground."""
        if type(term) is float:
            return self._by_shape.setdefault(repr(term), Canonical(term))
        if type(term) is not tuple:
            return term
        return self._known(term) or self._walk(term)

    def _known(self, term: Any) -> Canonical | None:
        return self._own.get(id(term)) or self._met.get(id(term), (None, None))[1]

    def _walk(self, term: Any) -> Canonical | None:
        found: dict[int, Any] = {id(term): None}  # None while a compound is being walked
        stack: list[tuple[Any, list[Any]]] = []
        node, shape = term, [term[0]]
        try:
            while True:
                if len(shape) < len(node):
                    token = child = deref(node[len(shape)])
                    if type(child) is Var:
                        return None
                    if type(child) is float:
                        token = self.token(child)
                    elif type(child) is tuple and not (token := self._known(child)):
                        if id(child) not in found:
                            found[id(child)] = None
                            stack.append((node, shape))
                            node, shape = child, [child[0]]
                            continue
                        if found[id(child)] is None:
                            return self._circular(term)
                        token = found[id(child)][1]
                else:
                    token = self._compound(tuple(shape))
                    found[id(node)] = (node, token)
                    if not stack:
                        break
                    node, shape = stack.pop()
                shape.append(token)
        finally:
            self._bindings.visited += 4 * len(found)
        if len(found) > WORTH_REMEMBERING:
            self._bindings.remember(self._met, found)
        return token

    def _compound(self, shape: tuple[Any, ...]) -> Canonical:
        token = self._by_shape.get(shape)
        if token is None:
            token = self._by_shape[shape] = Canonical(tuple([term_of(part) for part in shape]))
            self._own[id(token.term)] = token
        return token

    def _circular(self, term: Any) -> Canonical | None:
        parts = list(nodes(term))
        self._bindings.visited += 16 * len(parts)
        if Var in map(type, parts):
            return None
        compounds = [part for part in parts if type(part) is tuple]
        graph = minimal_graph(compounds)
        tokens: dict[int, Any] = {}
        for members in components(graph.roots[:1], graph.children.__getitem__):
            first = graph.terms[members[0]]
            if type(first) is not tuple:
                tokens[members[0]] = self.token(first)
                continue
            outlines = [(graph.terms[n][0], *map(tokens.get, graph.children[n])) for n in members]
            if None not in outlines[0]:
                tokens[members[0]] = self._compound(outlines[0])
                continue
            new = {n: Canonical(Var()) for n in members}
            knots = [
                _Knot(new[n], outline, [new[child] for child in graph.children[n] if child in new])
                for n, outline in zip(members, outlines, strict=True)
            ]
            tokens.update(zip(members, self._cycle(knots), strict=True))
        found = {id(part): (part, tokens[n]) for part, n in zip(compounds, graph.roots, strict=True)}
        self._bindings.remember(self._met, found)
        return found[id(term)][1]

    def _cycle(self, knots: list[_Knot]) -> list[Canonical]:
        """The tokens of a minimal cycle: those of the same cycle met before, or else its own, tied."""
        alike = self._cycles.setdefault(frozenset(Counter(knot.outline for knot in knots).items()), [])
        if alike:
            both = alike + knots
            self._bindings.visited += 16 * len(both)
            place = {knot.token: number for number, knot in enumerate(both)}
            blocks = coarsest_partition(
                [k.outline for k in both], [[place[t] for t in k.inside] for k in both]
            )
            earlier = {block: knot.token for block, knot in zip(blocks, alike, strict=False)}
            if blocks[-1] in earlier:
                return [earlier[block] for block in blocks[len(alike) :]]
        for token, outline, inside in knots:
            below = iter(inside)
            shape = tuple([next(below) if part is None else part for part in outline])
            self._by_shape[shape] = token
            token.term.ref = tuple([term_of(part) for part in shape])
        for knot in knots:
            knot.token.term = knot.token.term.ref
            self._own[id(knot.token.term)] = knot.token
        alike += knots
        return [knot.token for knot in knots]

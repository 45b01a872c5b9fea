"""A slow, obvious version of the solver and of replay, written straight from docs/semantics.md.

It shares no code with the engine. A variable is a `V`, a substitution is a dict that is copied at
each step, every ancestor is scanned, and everything recurses.
"""

import itertools
import operator
from typing import NamedTuple

from corepl.terms.core import Var

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "mod": operator.mod}
COMPARISONS = {"<": operator.lt, ">": operator.gt, "=<": operator.le, "=:=": operator.eq}
HOOK = "coinductive_success_hook"


class V:
    pass


class TooLong(Exception):
    """The plain version gave up."""


def rename(term, names):
    if isinstance(term, (V, Var)):
        return names.setdefault(term, V())
    if isinstance(term, tuple):
        return (term[0], *[rename(part, names) for part in term[1:]])
    return term


def walk(term, s):
    while isinstance(term, V) and term in s:
        term = s[term]
    return term


def occurs(variable, term, s, seen):
    term = walk(term, s)
    if not isinstance(term, tuple):
        return term is variable
    if id(term) in seen:
        return False
    seen.add(id(term))
    return any(occurs(variable, part, s, seen) for part in term[1:])


def is_ground(term, s, seen=None):
    term, seen = walk(term, s), set() if seen is None else seen
    if not isinstance(term, tuple) or id(term) in seen:
        return not isinstance(term, V)
    seen.add(id(term))
    return all(is_ground(part, s, seen) for part in term[1:])


def same_root(a, b):
    return isinstance(a, tuple) and isinstance(b, tuple) and a[0] == b[0] and len(a) == len(b)


def unify_into(a, b, s, check, seen):
    a, b = walk(a, s), walk(b, s)
    if a is b or (id(a), id(b)) in seen:
        return True
    if isinstance(a, V) or isinstance(b, V):
        variable, value = (a, b) if isinstance(a, V) else (b, a)
        if check and occurs(variable, value, s, set()):
            return False
        s[variable] = value
        return True
    if same_root(a, b):
        seen.add((id(a), id(b)))
        return all(unify_into(x, y, s, check, seen) for x, y in zip(a[1:], b[1:], strict=True))
    return not isinstance(a, tuple) and not isinstance(b, tuple) and a == b


def unify(a, b, s, check):
    s = dict(s)
    return s if unify_into(a, b, s, check, set()) else None


def identical(a, b, s):
    unified = unify(a, b, s, False)
    return unified is not None and len(unified) == len(s)


def matches(pattern, term, s, term_s=None):
    """Whether the pattern subsumes a fresh copy of the term."""
    term_s = s if term_s is None else term_s
    matcher, seen = {}, set()

    def go(a, b):
        a, b = walk(a, s), walk(b, term_s)
        if isinstance(a, V):
            return identical(matcher.setdefault(a, b), b, term_s)
        if not same_root(a, b):
            return not isinstance(a, tuple) and not isinstance(b, tuple) and a == b
        if (id(a), id(b)) in seen:
            return True
        seen.add((id(a), id(b)))
        return all(go(x, y) for x, y in zip(a[1:], b[1:], strict=True))

    return go(pattern, term)


def depth(term, s, memo=None):
    """Infinite for a circular term."""
    memo = {} if memo is None else memo
    term = walk(term, s)
    if not isinstance(term, tuple):
        return 0
    if id(term) not in memo:
        memo[id(term)] = float("inf")
        memo[id(term)] = 1 + max(depth(part, s, memo) for part in term[1:])
    return memo[id(term)]


def from_engine(term):
    """An engine term, perhaps circular, as a plain term and its substitution."""
    s, names = {}, {}

    def go(part):
        if isinstance(part, Var):
            if part not in names:
                names[part] = V()
                if part.ref is not None:
                    s[names[part]] = go(part.ref)
            return names[part]
        if not isinstance(part, tuple):
            return part
        if id(part) not in names:
            names[id(part)] = V()
            s[names[id(part)]] = (part[0], *map(go, part[1:]))
        return names[id(part)]

    return go(term), s


def variants(a, a_s, b, b_s):
    return matches(a, b, a_s, b_s) and matches(b, a, b_s, a_s)


class Step(NamedTuple):
    """A resolution step. A proof is a list: of steps, loops, and None for each other goal."""

    name: object
    head: object
    body: object
    below: list


class Loop(NamedTuple):
    ancestor: object  # the name of its step


class Cut(Exception):
    pass


class NoFixedPoint(Exception):
    pass


class Above(NamedTuple):
    """An ancestor, with the substitution at its call."""

    step: object
    goal: object
    s: dict


NEGATION = Above(None, "\\+", {})
GOALS_LEFT = Above(None, "goals left", {})


def name_of(goal):
    return goal[0] if isinstance(goal, tuple) else goal


class Stage:
    def __init__(self, allowed):
        self.allowed, self.refused = allowed, False


class Solver:
    """`kinds` maps a predicate's name to coinductive or inductive. The others are plain.

    `tested` names the undeclared ones that reach a test, and `guessed` those with a base case. Each stage
    runs the whole query again.
    """

    def __init__(
        self, clauses, kinds, mode, check, search="staged", budget=400, tested=(), guessed=(), templates=None
    ):
        self.tested, self.guessed, self.templates = tested, guessed, templates or {}
        self.clauses, self.kinds, self.mode, self.check = clauses, kinds, mode, check
        self.search, self.budget = search, budget

    def stages(self, goal, s, ancestors):
        for allowed in itertools.count():
            stage = Stage(float("inf") if self.search == "dfs" else allowed)
            for solution, proof, most in self.opaque(goal, s, ancestors, stage, 0):
                if most == allowed or self.search == "dfs":
                    yield solution, proof
            if not stage.refused or self.search == "basic":
                return

    def opaque(self, goal, s, ancestors, stage, unrolled):
        cut = Cut()
        try:
            yield from self.solve(goal, s, ancestors, stage, unrolled, cut)
        except Cut as raised:
            if raised is not cut:
                raise

    def solve(self, goal, s, ancestors, stage, unrolled, cut):
        """Yields a substitution, a proof, and the most unrollings on one of its branches."""
        self.budget -= 1
        if self.budget < 0 or len(ancestors) - ancestors.count(GOALS_LEFT) > 25:
            raise TooLong
        name = name_of(goal)
        context = (ancestors, stage, unrolled, cut)
        if name == "true":
            yield s, [], 0
        elif name == "!":
            yield s, [], 0
            raise cut
        elif name == ",":
            for first, proof, most in self.solve(goal[1], s, [GOALS_LEFT, *ancestors], *context[1:]):
                for second, more, other in self.solve(goal[2], first, *context):
                    yield second, proof + more, max(most, other)
        elif name == "\\+":
            if next(self.stages(goal[1], s, [NEGATION, *ancestors]), None) is None:
                yield s, [None], 0
        elif name == ";" and isinstance(goal[1], tuple) and goal[1][0] == "->":
            found = next(self.stages(goal[1][1], s, ancestors), None)
            branch, s, proof = (goal[1][2], *found) if found else (goal[2], s, [])
            for solution, more, most in self.solve(branch, s, *context):
                yield solution, proof + more, most
        elif name == ";":
            yield from self.solve(goal[1], s, *context)
            yield from self.solve(goal[2], s, *context)
        elif name in ("=", "is"):
            value = goal[2] if name == "=" else self.evaluate(goal[2], s)
            if (unified := unify(goal[1], value, s, self.check)) is not None:
                yield unified, [None], 0
        elif name in COMPARISONS:
            if COMPARISONS[name](self.evaluate(goal[1], s), self.evaluate(goal[2], s)):
                yield s, [None], 0
        elif name in ("var", "nonvar"):
            if isinstance(walk(goal[1], s), V) == (name == "var"):
                yield s, [None], 0
        else:
            yield from self.call(goal, name, s, ancestors, stage, unrolled)

    def evaluate(self, term, s):
        term = walk(term, s)
        if isinstance(term, int):
            return term
        if not isinstance(term, tuple) or term[0] not in ARITHMETIC:
            raise ArithmeticError
        return ARITHMETIC[term[0]](self.evaluate(term[1], s), self.evaluate(term[2], s))

    @property
    def loops(self):
        return self.mode in ("cos", "naive", "colp")

    def read(self, goal):
        """The arguments that the loop test reads."""
        template = self.templates.get(name_of(goal))
        if not template:
            return goal
        return (goal[0], *[part for part, sign in zip(goal[1:], template, strict=True) if sign == "+"])

    def hook(self, goal, ancestor):
        hooked = {name_of(head[1]) for head, _ in self.clauses if name_of(head) == HOOK}
        return (HOOK, goal, ancestor) if name_of(goal) in hooked else "true"

    def check_negations(self, between):
        """Every looping goal on a loop must be an even number of negations from the rest."""
        odd = False
        for name in [*between, None]:
            odd ^= name == NEGATION.goal
            kind = self.kinds.get(name)
            if odd and (name is None or kind == "inductive" or (kind and self.loops)):
                raise NoFixedPoint

    def call(self, goal, name, s, ancestors, stage, unrolled):
        kind, could_close, is_final = self.kinds.get(name), False, False
        for place, above in enumerate(ancestors):
            between = [name_of(each.goal) for each in ancestors[:place]]
            if kind == "inductive" and identical(goal, above.goal, s):
                self.check_negations(between)
                if not (self.loops and "coinductive" in map(self.kinds.get, between)):
                    return
            elif kind == "coinductive" and self.loops:
                read, other = self.read(goal), self.read(above.goal)
                unified = unify(read, other, s, False)
                if unified is None or (self.mode == "cos" and not matches(read, other, s)):
                    continue
                self.check_negations(between)
                if self.mode == "cos" and name in self.tested and not variants(goal, s, above.goal, above.s):
                    continue
                could_close, hook = True, self.hook(goal, above.goal)
                for solution, _, _ in self.opaque(hook, unified, [], stage, 0):
                    yield solution, [Loop(above.step)], 0
                is_new = GOALS_LEFT.goal in between or not variants(goal, s, above.goal, above.s)
                if not (name in self.guessed and is_new and not is_ground(goal, s)):
                    is_final = is_final or identical(read, other, s)
                if is_final and hook == "true":
                    break
        if is_final:
            return
        if could_close:
            unrolled += 1
            if unrolled > stage.allowed:
                stage.refused = True
                return
        cut = Cut()
        try:
            for head, body in self.clauses:
                names, step = {}, object()
                fresh = rename(head, names)
                if self.mode == "rewrite" and not matches(fresh, goal, s):
                    continue
                if (unified := unify(fresh, goal, s, self.check)) is not None:
                    below = [Above(step, goal, s), *ancestors]
                    for solution, proof, most in self.solve(
                        rename(body, names), unified, below, stage, unrolled, cut
                    ):
                        yield solution, [Step(step, head, body, proof)], max(most, unrolled)
        except Cut as raised:
            if raised is not cut:
                raise


def closes_a_loop(proof):
    return any(isinstance(p, Loop) or (isinstance(p, Step) and closes_a_loop(p.below)) for p in proof)


def conjuncts(body):
    if isinstance(body, tuple) and body[0] == ",":
        return conjuncts(body[1]) + conjuncts(body[2])
    return [] if body == "true" else [body]


class Replay:
    """Ordinary resolution, with the occurs check, along a proof whose bodies are atoms and equations."""

    def __init__(self, goal, proof):
        self.s, self.steps, self.first_goals, self.work = {}, {}, {}, 0
        self.leaves = []
        self.alive = self.body(goal, proof)

    def body(self, body, proofs):
        return all(self.goal(goal, proof) for goal, proof in zip(conjuncts(body), proofs, strict=True))

    def goal(self, goal, proof):
        self.work += 1
        if proof is None:
            return unify_into(goal[1], goal[2], self.s, True, set())
        if isinstance(proof, Loop):
            self.leaves.append((proof.ancestor, goal))
            return True
        self.steps[proof.name] = proof
        self.first_goals.setdefault(proof.name, goal)
        names = {}
        unified = unify_into(rename(proof.head, names), goal, self.s, True, set())
        return unified and self.body(rename(proof.body, names), proof.below)

    def round(self):
        leaves, self.leaves = self.leaves, []
        self.alive = self.alive and all(self.goal(goal, self.steps[name]) for name, goal in leaves)

    def has_idle_loop(self):
        """After round 1: whether a leaf unifies finitely with its ancestor, and gains no constructor."""
        for name, goal in self.leaves:
            if (s := unify(goal, self.first_goals[name], self.s, True)) is not None:
                built = [variable for variable in s if variable not in self.s and depth(variable, s)]
                if not any(occurs(variable, goal, self.s, set()) for variable in built):
                    return True
        return False

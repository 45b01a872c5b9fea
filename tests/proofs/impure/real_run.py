"""The oracle for impure proofs: a plain Prolog with its own built-ins, led by a proof's choice of clauses.

Every built-in is run: the log only tells which of its solutions was taken. Each loop leaf starts a thread in
the next round, and a thread that a built-in or a cut would not let pass waits for the others to bind more.
"""

import operator
from contextlib import suppress

from corepl.program.clause import Clause
from corepl.program.kinds import kind_of
from corepl.terms.core import CONS, key_of, make_list
from tests.engine import plain
from tests.engine.plain import V, rename, walk

COMPARISONS = {"<": operator.lt, ">": operator.gt, "=<": operator.le, ">=": operator.ge}
TYPES = {"integer": int, "var": V, "nonvar": (int, str, tuple), "atomic": (int, str)}
STATEFUL = {"flag", "retract", "assertz"}


class Unsure(Exception):
    """The plain solver cannot tell."""


class Cut(Exception):
    pass


def number(term, s):
    term = walk(term, s)
    if isinstance(term, int):
        return term
    if not isinstance(term, tuple) or term[0] not in plain.ARITHMETIC:
        raise ArithmeticError
    return plain.ARITHMETIC[term[0]](number(term[1], s), number(term[2], s))


def cells(term, s):
    for _ in range(50):
        if not (isinstance(term := walk(term, s), tuple) and term[0] == CONS):
            return
        yield term[1]
        term = term[2]
    raise Unsure


def resolved(term, s):
    term = walk(term, s)
    return (term[0], *[resolved(part, s) for part in term[1:]]) if isinstance(term, tuple) else term


class Prolog:
    """Depth first. It decides a goal that is identical to an ancestor by its kind, in the simple cases."""

    def __init__(self, program, coinductive=True):
        self.program, self.coinductive, self.budget, self.effects = program, coinductive, 0, 0

    def first(self, goal, s, above=()):
        return next(self.all(goal, s, above), None)

    def all(self, goal, s, above):
        cut = Cut()
        try:
            yield from self.solve(goal, s, above, cut)
        except Cut as raised:
            if raised is not cut:
                raise

    def solve(self, goal, s, above, cut):
        self.budget -= 1
        if self.budget < 0 or len(above) > 12:
            raise Unsure
        goal = walk(goal, s)
        name, *args = goal if isinstance(goal, tuple) else (goal,)
        if name == ",":
            for half in self.solve(args[0], s, above, cut):
                yield from self.solve(args[1], half, above, cut)
        elif name == "!":
            yield s
            raise cut
        elif name == ";" and args[0][0] == "->":
            found = self.first(args[0][1], s, (*above, None))
            yield from self.solve(
                args[1] if found is None else args[0][2], s if found is None else found, above, cut
            )
        elif name == ";":
            yield from self.solve(args[0], s, above, cut)
            yield from self.solve(args[1], s, above, cut)
        elif name in ("\\+", "forall"):
            negated = args[0] if name == "\\+" else (",", args[0], ("\\+", args[1]))
            yield from [s] * (self.first(negated, s, (*above, None)) is None)
        elif name in ("once", "call"):
            yield from self.all((",", args[0], "!") if name == "once" else args[0], s, above)
        elif name == "findall":
            found = [rename(resolved(args[0], each), {}) for each in self.all(args[1], s, (*above, None))]
            yield from self.solve(("=", args[2], make_list(found)), s, above, cut)
        elif self.program.find(key_of(goal)):
            yield from self.call(goal, s, above)
        else:
            tries = (plain.unify(left, right, s, True) for left, right in self.built_in(name, args, s))
            for found in tries:
                if found is not None:
                    yield found
                    if name == "memberchk":
                        return

    def call(self, goal, s, above):
        key = key_of(goal)
        kind = kind_of(self.program, key).name
        for place, ancestor in enumerate(above if kind != "plain" else ()):
            if ancestor is not None and plain.unify(goal, ancestor, s, False) is not None:
                if not plain.identical(goal, ancestor, s) or any(
                    not a or key_of(a) != key for a in above[place:]
                ):
                    raise Unsure
                yield from [s] * (kind == "coinductive" and self.coinductive)
                return
        cut = Cut()
        try:
            for clause in self.program.predicate(key).clauses:
                yield from self.clause(clause, goal, s, (*above, goal), cut)
        except Cut as raised:
            if raised is not cut:
                raise

    def clause(self, clause, goal, s, above, cut):
        _, head, body = rename(("", clause.head, clause.body), {})
        if (s := plain.unify(head, goal, s, True)) is not None:
            yield from self.solve(body, s, above, cut)

    def built_in(self, name, args, s):
        """For each solution, two terms to unify."""
        yes, values = [(0, 0)], [walk(each, s) for each in args]
        if name in STATEFUL or name == "write":
            self.effects += 1
            if name != "write":
                raise Unsure
        if name in ("true", "write", "fail"):
            return yes * (name != "fail")
        if name in TYPES:
            return yes * isinstance(values[0], TYPES[name])
        if name in COMPARISONS:
            return yes * COMPARISONS[name](number(args[0], s), number(args[1], s))
        if name in ("==", "\\=="):
            return yes * (plain.identical(*args, s) == (name == "=="))
        if name == "\\=":
            return yes * (plain.unify(*args, s, True) is None)
        if name in ("=", "is"):
            return [(args[0], args[1] if name == "=" else number(args[1], s))]
        if name == "between":
            return [(args[2], each) for each in range(values[0], values[1] + 1)]
        if name == "plus":
            known = 1 if isinstance(values[0], V) else 0
            return [(args[1 - known], values[2] - number(args[known], s))]
        if name == "arg":
            if not isinstance(values[1], tuple):
                raise ArithmeticError
            return [(args[2], values[1][values[0]])]
        if name == "memberchk":
            return [(args[0], each) for each in cells(args[1], s)]
        assert name == "length", name
        return [(args[1], len(list(cells(args[0], s))))]


class Run:
    """The derivation that a log stands for. `agrees` says whether the answer is an instance of a state."""

    def __init__(self, program, log, goal, agrees):
        self.prolog, self.log, self.agrees = Prolog(program), log, agrees
        self.s, self.work, self.late_effects, self.first_goals = {}, 0, 0, {}
        self.leaves, self.threads = (
            [],
            {self.goal(("call", goal), 0, False): 0},
        )  # with the rounds each has waited

    def round(self):
        leaves, self.leaves = self.leaves, []
        self.threads.update((self.goal(goal, position, True), 0) for goal, position in leaves)
        for thread in list(self.threads):
            work = self.work
            if next(thread, None) is None:
                del self.threads[thread]
            else:
                self.threads[thread] = 0 if self.work > work else self.threads[thread] + 1

    def until(self, attempt, repeats):
        """Wait until the attempt gives a state, and take that."""
        while True:
            self.prolog.budget, before = 150, self.prolog.effects
            try:
                s = attempt()
            except ArithmeticError:
                s = None
            finally:
                self.late_effects += repeats * (self.prolog.effects - before)
            if s is not None:
                self.s, self.work = s, self.work + 1
                return
            yield True

    def unless(self, obstacle, repeats):
        """Wait until the obstacle is gone. One that cannot be told is passed."""
        with suppress(Unsure):
            yield from self.until(lambda: None if obstacle() else self.s, repeats)

    def cuts(self, solve):
        """Whether an earlier alternative comes to its cut."""
        cut = Cut()
        try:
            for _ in solve(cut):
                pass
        except Cut:
            return True
        return False

    def commits_otherwise(self, guard):
        found = self.prolog.first(guard, self.s)
        return found is None or not self.agrees(found)

    def goal(self, goal, position, repeats):
        """Resolve with the clause at a position of the log. Returns the position after its proof."""
        clause, names, prolog = self.log[position], {}, self.prolog
        self.first_goals.setdefault(position, goal)
        for rival in prolog.program.predicate(key_of(goal)).clauses if clause.is_users else ():
            if rival.place == clause.place:  # the program may be a fresh copy
                break
            if not rival.is_fact and "!" in str(rival.body):
                yield from self.unless(
                    lambda rival=rival: self.cuts(lambda cut: prolog.clause(rival, goal, self.s, (), cut)),
                    repeats,
                )
        head = rename(clause.head, names)
        yield from self.until(lambda: plain.unify(head, goal, self.s, True), repeats)
        goals = plain.conjuncts(clause.normal)  # which the log follows
        if "!" in goals and goals[0] != "!" and not clause.in_library:
            guard = "true"
            for each in reversed(goals[: goals.index("!")]):
                guard = (",", rename(each, names), guard)
            yield from self.unless(lambda: self.commits_otherwise(guard), repeats)
        return (yield from self.body(clause.normal, names, position + 1, repeats))

    def body(self, body, names, position, repeats):
        prolog = self.prolog
        for template in plain.conjuncts(body):
            goal = rename(template, names)
            name = key_of(goal)[0]
            entry = None if name in ("=", "!") else self.log[position]
            if name == "!":
                continue
            if name == "\\+" or (name == ";" and entry.otherwise is not None):
                yield from self.built_in(("\\+", rename(entry.otherwise, names)), repeats)
                position = yield from self.body(entry.body, names, position + 2, repeats)
            elif name == ";":
                if entry.condition is not None:
                    yield from self.unless(lambda goal=goal: self.commits_otherwise(goal[1][1]), repeats)
                elif entry.body is template[2]:
                    yield from self.unless(
                        lambda goal=goal: self.cuts(lambda cut: prolog.solve(goal[1], self.s, (), cut)),
                        repeats,
                    )
                taken = (",", entry.condition or "true", entry.body)
                position = yield from self.body(taken, names, position + 1, repeats)
            elif isinstance(entry, int):
                self.leaves.append((goal, entry))
                position += 1
            elif isinstance(entry, Clause):
                if name == "once":
                    yield from self.unless(lambda goal=goal: self.commits_otherwise(goal[1]), repeats)
                position = yield from self.goal(goal, position, repeats)
            else:
                yield from self.built_in(goal, repeats, entry)
                position += entry is not None
        return position

    def built_in(self, goal, repeats, taken=None):
        """``taken`` only tells which of several solutions to go on with."""

        def attempt():
            found = [s for s in self.prolog.all(goal, self.s, ()) if self.agrees(s)]
            if len(found) > 1:
                found = [s for s in found if plain.unify(goal, rename(taken.goal, {}), s, False) is not None]
            return found[0] if found else None

        yield from self.until(attempt, repeats)

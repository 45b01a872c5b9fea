"""A plain lazy evaluator. It is told which arguments are produced, and shares no code with the prover."""

import math
import operator

from corepl.terms.core import NIL, Var, deref, key_of, make_list, split_list
from corepl.terms.walk import copy
from tests.support import make_program

LIBRARY = make_program(
    r"""
member(X, [X|_]).
member(X, [_|T]) :- member(X, T).
memberchk(X, L) :- member(X, L), !.
include(G, L, K) :- findall(X, ( member(X, L), \+ \+ call(G, X) ), K).
exclude(G, L, K) :- findall(X, ( member(X, L), \+ call(G, X) ), K).
aggregate_all(count, G, N) :- findall(x, G, L), length(L, N).
"""
)


class Broken(Exception):
    """A stream failed, raised an error or waited for itself."""


class Dry(Exception):
    """A stream ended or stalled."""


class TooBig(Exception):
    """A number has outgrown the test. Memory is no fault."""


def _whole(function):
    def checked(*numbers):
        if not all(type(each) is int for each in numbers):
            raise Broken("type error")
        return function(*numbers)

    return checked


def _quotient(x, y):
    return abs(x) // abs(y) * (1 if (x < 0) == (y < 0) else -1)


FUNCTIONS = {
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): lambda x, y: x // y if type(x) is type(y) is int and x % y == 0 else x / y,
    ("//", 2): _whole(_quotient),
    ("rem", 2): _whole(lambda x, y: x - y * _quotient(x, y)),
    ("div", 2): _whole(operator.floordiv),
    ("mod", 2): _whole(operator.mod),
    ("gcd", 2): _whole(math.gcd),
    (">>", 2): _whole(operator.rshift),
    ("/\\", 2): _whole(operator.and_),
    ("xor", 2): _whole(operator.xor),
    ("^", 2): operator.pow,
    ("min", 2): min,
    ("max", 2): max,
    ("abs", 1): abs,
    ("-", 1): operator.neg,
    ("sign", 1): lambda x: type(x)((x > 0) - (x < 0)),
}
TESTS = {
    "<": operator.lt,
    ">": operator.gt,
    "=<": operator.le,
    ">=": operator.ge,
    "=:=": operator.eq,
    "=\\=": operator.ne,
}
ON_LISTS = {
    ("length", 2): lambda items: len(items),
    ("sum_list", 2): lambda items: sum(items),
    ("max_list", 2): lambda items: max(items, default=None),
    ("last", 2): lambda items: items[-1] if items else None,
    ("reverse", 2): lambda items: make_list(items[::-1]),
    ("msort", 2): lambda items: make_list(sorted(items)),
    ("sort", 2): lambda items: make_list(sorted(set(items))),
}


class Evaluator:
    """``outputs`` gives, for each producer, the places of the arguments that it produces."""

    def __init__(self, program, outputs, steps_per_cell=2_000):
        predicates = [each for part in (LIBRARY, program) for each in part.predicates() if each.clauses]
        self.clauses = {each.key: [("", c.head, c.body) for c in each.clauses] for each in predicates}
        self.steps_per_cell = steps_per_cell
        self.outputs = outputs
        self.resting = {}  # by variable; None while its producer runs
        self.trail = []
        self.steps = 0

    def start(self, goals):
        for goal in goals:
            self.first(goal)

    def cells(self, stream, count):
        """The first elements of a stream, or of a tree level by level."""
        found, queue = [], [stream]
        for rest in queue:
            self.steps = 0
            cell = self.force(rest)
            if type(cell) is not tuple:
                raise Dry("it ends")
            found.append(self.force(cell[1]))
            if len(found) == count:
                return found
            queue += cell[2:]

    def force(self, term):
        while type(term := deref(term)) is Var and term in self.resting:
            goal = self.resting[term]
            if goal is None:
                raise Broken("it waits for itself")
            places, call = self.outputs[goal[0]], list(goal)
            for place in places:
                self.resting[deref(goal[place])], call[place] = None, Var()
            outer, self.trail = self.trail, []  # what a producer has done is never taken back
            if not any(True for _ in self.resolve(tuple(call))):
                raise Broken("it fails")
            self.trail = outer
            for place in places:
                if deref(call[place]) is deref(goal[place]):
                    raise Broken("it waits for itself")
                deref(goal[place]).ref = call[place]
        return term

    def first(self, goal):
        if not any(True for _ in self.solve(goal, [False])):
            raise Broken("it fails")

    def undo(self, mark):
        while len(self.trail) > mark:
            self.trail.pop().ref = None

    def unify(self, left, right):
        left, right = deref(left), deref(right)
        for one, other in ((left, right), (right, left)):
            if type(one) is Var and one not in self.resting:
                if one is not other:
                    one.ref = other
                    self.trail.append(one)
                return True
        left, right = self.force(left), self.force(right)
        if type(left) is tuple and type(right) is tuple:
            return key_of(left) == key_of(right) and all(map(self.unify, left[1:], right[1:]))
        return type(left) is type(right) and left == right

    def value(self, term):
        term = self.force(term)
        if type(term) in (int, float):
            return term
        if type(term) is not tuple or key_of(term) not in FUNCTIONS:
            raise Broken("type error")
        try:
            result = FUNCTIONS[key_of(term)](*map(self.value, term[1:]))
        except ArithmeticError as error:
            raise Broken("evaluation error") from error
        if type(result) is float and not math.isfinite(result):
            raise Broken("evaluation error")
        if type(result) is int and result.bit_length() > 1_500:
            raise TooBig
        return result

    def resolve(self, goal):
        self.steps += 1
        if self.steps > self.steps_per_cell:
            raise Dry("it stalls")
        cut, mark = [False], len(self.trail)
        for clause in self.clauses[key_of(goal)]:
            _, head, body = copy(clause)
            if self.unify(head, goal):
                yield from self.solve(body, cut)
            self.undo(mark)
            if cut[0]:
                return

    def solve(self, goal, cut):
        goal, mark = deref(goal), len(self.trail)
        name = goal[0] if type(goal) is tuple else goal
        if name == ",":
            for _ in self.solve(goal[1], cut):
                yield from self.solve(goal[2], cut)
                if cut[0]:
                    break
        elif name == "!":
            yield
            cut[0] = True
        elif name == ";" and goal[1][0] != "->":
            yield from self.solve(goal[1], cut)
            yield from self.solve(goal[2], cut)
        elif name == "between":
            for each in range(self.value(goal[1]), self.value(goal[2]) + 1):
                yield from self.solve(("=", goal[3], each), cut)
        elif name == "findall":
            found = [copy(goal[1]) for _ in self.solve(goal[2], [False])]
            yield from self.solve(("=", goal[3], make_list(found)), cut)
        elif name in (";", "\\+"):
            test, then, otherwise = (*goal[1][1:], goal[2]) if name == ";" else (goal[1], "fail", "true")
            holds = any(True for _ in self.solve(test, [False]))
            if not holds:
                self.undo(mark)
            if not holds or then != "fail":
                yield from self.solve(then if holds else otherwise, cut)
        elif name == "call":
            closure = self.force(goal[1])
            yield from self.solve((*(closure if type(closure) is tuple else [closure]), *goal[2:]), [False])
        elif name in self.outputs:
            self.resting.update({deref(goal[place]): goal for place in self.outputs[name]})
            yield
        elif key_of(goal) in self.clauses:
            yield from self.resolve(goal)
        elif self.builtin(name, goal):
            yield
        self.undo(mark)

    def builtin(self, name, goal):
        if name in ("true", "fail"):
            return name == "true"
        if name in TESTS:
            return TESTS[name](self.value(goal[1]), self.value(goal[2]))
        if name in ("=", "is"):
            return self.unify(goal[1], self.value(goal[2]) if name == "is" else goal[2])
        items, end = split_list(goal[2] if name == "nth0" else goal[1])
        if end != NIL:
            raise Broken("type error")
        if name == "append":
            return self.unify(goal[3], make_list(items, goal[2]))
        if name == "nth0":
            index = self.value(goal[1])
            return 0 <= index < len(items) and self.unify(goal[3], items[index])
        if name in ("sum_list", "max_list", "msort", "sort"):
            items = [self.value(item) for item in items]
        result = ON_LISTS[key_of(goal)](items)
        return result is not None and self.unify(goal[2], result)

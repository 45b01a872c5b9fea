"""Rewriting, written as plainly as possible, to hold the checker to. It shares no code with the checker.

A term is a number that stands for a symbol and its arguments, so that equal terms are equal numbers
even where a goal doubles at every step. The recursion is on clauses, which are small.
"""

import itertools

from corepl.syntax.reader import read_term
from corepl.terms.core import Var


class Rewriter:
    def __init__(self, program):
        self.parts = []
        self.numbers = {}
        self.constants = itertools.count()
        self.rules = [
            (clause.head, goal)
            for predicate in program.predicates()
            for clause in predicate.clauses
            for goal in body_goals(clause.body)
            if not clause.is_fact
        ]

    def make(self, name, *args):
        if (name, *args) not in self.numbers:
            self.numbers[name, *args] = len(self.parts)
            self.parts.append((name, *args))
        return self.numbers[name, *args]

    def build(self, term, values):
        """A variable without a value becomes a new constant."""
        if type(term) is Var:
            if term not in values:
                values[term] = self.make(("variable", next(self.constants)))
            return values[term]
        if type(term) is tuple:
            return self.make(term[0], *[self.build(arg, values) for arg in term[1:]])
        return self.make(repr(term) if type(term) is float else term)

    def match(self, pattern, goal, values):
        if type(pattern) is Var:
            return values.setdefault(pattern, goal) == goal
        if type(pattern) is not tuple:
            return self.build(pattern, values) == goal
        name, *args = self.parts[goal]
        return (
            name == pattern[0]
            and len(args) == len(pattern) - 1
            and all(self.match(part, arg, values) for part, arg in zip(pattern[1:], args, strict=True))
        )

    def successors(self, goal):
        name, *args = self.parts[goal]
        if name == "call" and args:
            yield self.make(*self.parts[args[0]], *args[1:])
        for head, body in self.rules:
            values = {}
            if self.match(head, goal, values):
                yield self.build(body, values)

    def is_instance(self, general, goal):
        values = {}
        pairs = [(general, goal)]
        while pairs:
            part, other = pairs.pop()
            if part not in values:
                values[part] = other
                first, second = self.parts[part], self.parts[other]
                if type(first[0]) is not tuple:
                    if first[0] != second[0] or len(first) != len(second):
                        return False
                    pairs += zip(first[1:], second[1:], strict=True)
            elif values[part] != other:
                return False
        return True

    def rewrites_for(self, text, steps):
        """Whether the goal has a derivation of that length."""
        start = self.build(read_term(text).term, {})
        stack, seen = [(start, 0)], set()
        while stack:
            goal, length = stack.pop()
            if length == steps:
                return True
            if (goal, length) not in seen:
                seen.add((goal, length))
                stack += [(after, length + 1) for after in self.successors(goal)]
        return False

    def finds_loop(self, goal, visits):
        """Whether a depth-first search of that many goals meets an instance of an ancestor."""
        path, choices = [goal], [self.successors(goal)]
        while path and visits:
            after = next(choices[-1], None)
            if after is None:
                path.pop()
                choices.pop()
            elif any(self.is_instance(ancestor, after) for ancestor in path):
                return True
            else:
                visits -= 1
                path.append(after)
                choices.append(self.successors(after))
        return False


def body_goals(body):
    if type(body) is tuple and body[0] in (",", ";", "->", "\\+"):
        return [goal for part in body[1:] for goal in body_goals(part)]
    return [body]

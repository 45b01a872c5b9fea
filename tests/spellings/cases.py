"""The abstract description of a program, its query and what the query should give."""

from typing import NamedTuple

from tests.spellings.syntax import name_of, read, write

CELLS = 12  # A stream is compared by this many cells.
DEPTH = 150  # The survey runs with this depth limit, and some recursions go deeper.


class Clause(NamedTuple):
    head: tuple
    body: tuple | str = "true"

    @property
    def name(self):
        return self.head[0]

    def __str__(self):
        return (
            f"{write(self.head)}."
            if self.body == "true"
            else f"{write(self.head)} :- {write(self.body, 1000)}."
        )


class Case(NamedTuple):
    clauses: list[Clause]
    query: tuple
    expected: dict | None  # These are the first answer's values, or None if the query is false.
    kinds: dict[str, str | None]  # Each recursive predicate is here, with its declaration if it has one.
    dead: list[Clause]  # No goal of the query ever succeeds by one of these base clauses.
    natural: bool  # No step of one starts from a negative number or leads to one.
    occurs: str = "on"
    extras: tuple[str, ...] = ()  # This text stands first in the program, and the query reaches none of it.

    @property
    def text(self):
        arities = {clause.name: len(clause.head) - 1 for clause in self.clauses}
        declarations = [f":- {kind} {name}/{arities[name]}." for name, kind in self.kinds.items() if kind]
        return "\n".join([*self.extras, *declarations, *map(str, self.clauses)])

    @property
    def goal(self):
        return write(self.query)

    def __str__(self):
        setting = "" if self.occurs == "on" else "  % with the occurs check off"
        return f"{self.text}\n?- {self.goal}.{setting}"


def read_clauses(text):
    terms = [read(part) for part in text.split(".") if part.strip()]
    return [Clause(*term[1:]) if name_of(term) == ":-" else Clause(term) for term in terms]


def case(text, query, expected, kinds, dead, natural=False):
    return Case(read_clauses(text), read(query), expected, kinds, read_clauses(dead), natural)


def truth(holds):
    """What is expected of a query that shows no variable."""
    return {} if holds else None


def moved(name, step):
    """The text of an expression that adds a step of either sign to a variable."""
    return f"{name} + {step}" if step > 0 else f"{name} - {-step}"

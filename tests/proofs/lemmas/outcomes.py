"""Programs whose facts say which lemma each list of goals must get."""

from functools import cache
from pathlib import Path

from corepl.proofs.lemmas import Unproved, prove_streams
from corepl.syntax.writer import format_term
from corepl.terms.core import split_list
from corepl.terms.walk import copy, variables
from tests.support import make_program

WORK = 60_000
KINDS = ("proved", "weak", "refused")


@cache
def read(name):
    return make_program((Path(__file__).parent / name).read_text())


def arguments(program, name):
    return [copy(clause.head[1]) for clause in program.predicate((name, 1)).clauses]


def expectations(program):
    """Each list of goals as a text and as terms, with its kind of lemma."""
    return [
        (format_term(goals, names=dict.fromkeys(variables(goals), "_")), split_list(goals)[0], kind)
        for kind in KINDS
        for goals in arguments(program, kind)
    ]


def kind_of_lemma(program, goals):
    found = prove_streams(program, goals, WORK)
    return "refused" if isinstance(found, Unproved) else "weak" if found.may_stall else "proved"

"""Clause indexes, against a scan of every clause."""

import random

from corepl.program.database import Program
from corepl.terms.unify import Bindings
from tests.engine.generate import random_term
from tests.support import answers, make_program, term


def test_an_index_loses_no_clause_and_keeps_their_order():
    rng = random.Random(10)

    def atom():
        return term(f"p({','.join(random_term(rng, ['_', '1', '1.0', 'b', 'c', 'd'], 2) for _ in range(2))})")

    for _ in range(12):
        program, clauses = Program(), []
        for _ in range(150):
            roll = rng.random()
            if roll < 0.5:
                first = rng.random() < 0.3
                clauses.insert(0 if first else len(clauses), program.assert_term(atom(), first=first))
            elif roll < 0.65 and clauses:
                program.erase(clauses.pop(rng.randrange(len(clauses))))
            else:
                goal = atom()
                fitting = [clause for clause in clauses if Bindings().can_unify(clause.head, goal)]
                assert [clause for clause in program.candidates(goal) if clause in fitting] == fitting
                assert all(clause in clauses for clause in program.candidates(goal))


def test_any_bound_part_selects():
    program = make_program("".join(f"p(k, st({i // 10},{i % 10}), v{i}).\n" for i in range(100)))
    assert len(list(program.candidates(term("p(k,st(4,2),_)")))) == 1
    assert len(list(program.candidates(term("p(_,_,v7)")))) == 1


def test_a_running_call_sees_the_clauses_as_they_were():
    program = ":- dynamic p/1. p(1). p(2)."
    assert answers(program, "p(X), retractall(p(_)), assertz(p(3)), asserta(p(0))") == ["X = 1", "X = 2"]
    assert answers(program, "p(X), assertz(p(X))") == ["X = 1", "X = 2"]

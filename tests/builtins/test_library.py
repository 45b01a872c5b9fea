"""The predicates written in Prolog, the collections, and what importing the built-ins costs."""

import random
import subprocess
import sys

import pytest

from corepl.builtins.catalog import catalog, is_private
from corepl.builtins.library import blocks, read_block
from corepl.engine.control import CONTROL
from corepl.program.database import Program, split_clause
from corepl.program.goals import META_CALLS, calls
from corepl.terms.core import deref, split_list
from tests.builtins.harness import error_of
from tests.support import answers, query, source


def test_each_block_defines_what_its_heading_names_and_calls_only_what_exists():
    program = Program()
    for keys, text in blocks():
        defined = read_block(text)
        assert sorted(defined) == sorted(keys)
        bodies = [split_clause(clause)[1] for clauses in defined.values() for clause in clauses]
        called = {call.key for body in bodies for call in calls(body) if call.key}
        assert [key for key in called if not program.is_known(key) and key not in CONTROL] == []


def test_every_known_meta_call_exists():
    assert [key for key in META_CALLS if key not in catalog() and not is_private(key)] == []


def test_importing_the_built_ins_loads_no_parser():
    script = (
        "import sys, corepl.builtins; print([m for m in ('lark', 'random', 'difflib') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_a_program_may_replace_a_library_predicate_without_changing_the_others():
    program = "append(mine, mine, mine). plus(a, b, c). partition(_, _, _, _) :- fail. memberchk(_, _)."
    assert answers(program, "append(X, _, _), plus(Y, _, _)") == ["X = mine, Y = a"]
    assert answers(program, "union([1,2], [2,3], U), include(atom, [a,1], I)") == ["U = [1,2,3], I = [a]"]


def test_a_goal_given_to_the_library_is_the_program_s_own():
    assert answers("succ(N, s(N)).", "maplist(succ, [0], L)") == ["L = [s(0)]"]


@pytest.mark.parametrize(
    "goal",
    [
        "member(X, [a])",
        "select(X, [a], _)",
        "nth1(_, [a], X)",
        "nth0(1, [a,b], X)",
        "append([a], [b], X)",
        "reverse([a,b], X)",
        "maplist(succ, X, [1])",
        "between(1, 1, X)",
        "sub_atom(abc, X, _, _, b)",
        "setof(X, member(X, [a]), _)",
        "limit(1, member(X, [a,b]))",
        "assertz(p(1)), retract(p(X))",
    ],
)
def test_the_last_answer_leaves_nothing_pending(goal):
    solutions = query("", goal)
    next(solutions)
    assert not solutions.pending


@pytest.mark.parametrize("goal", ["nth0(5, X, _)", "nth1(_, X, 1)", "member(1, X)", "append([_,_,_], _, X)"])
def test_reading_a_stream_through_the_library_keeps_its_verdict(goal):
    assert next(query(source("streams"), f"blink(X), {goal}")).verdict.name == "productive"


@pytest.mark.parametrize(
    "goal",
    [
        "arg(1, f(X), g(X))",
        "member(X, [f(X)])",
        "memberchk(X, [f(X)])",
        "X =.. [f,X]",
        "copy_term(f(Y,Y), f(X,g(X)))",
        "term_variables(X, X)",
        "sort([X], X)",
        "assertz(p(Y,Y)), clause(p(X,f(X)), _)",
        "assertz(p(Y,Y)), retract(p(X,f(X)))",
        "term_to_atom(p(X,f(X)), 'p(Y,Y)')",
    ],
)
def test_the_occurs_check_governs_every_built_in(goal):
    assert answers("", goal) == []
    assert len(answers("", goal, occurs="off")) == 1
    assert error_of("", goal, occurs="error").term[1][0] == "occurs_check"


@pytest.mark.parametrize("goal", ["limit(2, member(X, [a,b,c]))", "call_cleanup(member(X, [a,b]), true)"])
def test_an_answer_that_was_counted_can_be_replayed(goal):
    assert [solution.unfold(1).values["X"] for solution in query("", goal)] == ["a", "b"]


def test_a_dollar_is_a_cut_after_which_the_body_must_succeed():
    program = "p(X) :- member(X, [1, 2]), $, X < 2. p(3)."
    assert (
        answers(program, "p(X)") == answers("", "assertz((q(_X) :- (_X = 1, $ ; _X = 2))), q(X)") == ["X = 1"]
    )
    assert "2<2 failed" in str(error_of(program, "p(2)"))
    assert "cuts only in a clause" in str(error_of("", "member(_, [1, 2]), $"))


def test_a_circular_term_is_factorized_into_finite_parts():
    goal = "_X = [a, a|_X], _Y = f(_Y, _X), term_factorized(k(_Y), k(B), E), E = [A = _, B = _]"
    assert answers("", goal, occurs="off") == ["E = [A=[a|A],B=f(B,A)]"]


@pytest.mark.parametrize("goal", ["setarg(1, f(a), b)", "setarg(1, f(X, X), b)", "nb_setarg(1, f(_), b)"])
def test_a_term_is_never_changed_in_place(goal):
    assert "cannot be changed in place" in str(error_of("", goal))


def checked_height(term):
    tree = deref(term)
    if tree == "t":
        return 0
    left, right = checked_height(tree[4]), checked_height(tree[5])
    assert abs(left - right) <= 1
    assert tree[3] == max(left, right) + 1
    return tree[3]


@pytest.mark.parametrize("seed", range(5))
def test_an_association_list_stays_balanced_and_agrees_with_a_dictionary(seed):
    chance, model, goals = random.Random(seed), {}, ["empty_assoc(A0)"]
    for step in range(150):
        key = chance.randrange(60)
        if key in model and chance.random() < 0.6:
            goals.append(f"del_assoc({key}, A{step}, {model.pop(key)}, A{step + 1})")
        elif model and chance.random() < 0.1:
            goals.append(f"del_max_assoc(A{step}, {max(model)}, {model.pop(max(model))}, A{step + 1})")
        else:
            model[key] = step
            goals.append(f"put_assoc({key}, A{step}, {step}, A{step + 1})")
    values = next(query("", ", ".join([*goals, "assoc_to_list(A150, L)"]))).values
    assert [pair[1:] for pair in split_list(values.pop("L"))[0]] == sorted(model.items())
    assert max(map(checked_height, values.values())) >= 5


def random_term(chance, depth):
    if depth == 0 or chance.random() < 0.3:
        return chance.choice(["a", "b", "1", "1.0", '"a"', "_X", "_Y", "_Left", "_Right", "_Long"])
    arguments = [random_term(chance, depth - 1) for _ in range(chance.randint(1, 2))]
    return f"{chance.choice('fg')}({','.join(arguments)})"


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(
    "bindings", ["true", "numlist(1, 300, _Long)", "_Left = f(_Left,a), _Right = f(f(_Right,b),a)"]
)
def test_sorting_by_keys_agrees_with_sorting_by_compare(seed, bindings):
    chance = random.Random(seed)
    items = ",".join(random_term(chance, 2) for _ in range(12))
    goal = f"\\+ \\+ ({bindings}, L = [{items}], sort(L, A), predsort(compare, L, B), A == B)"
    assert answers("", goal, occurs="off") == ["true"]

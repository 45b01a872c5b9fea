import subprocess
import sys
from collections import Counter

import pytest

from corepl.builtins.catalog import catalog, is_private
from corepl.builtins.library import blocks, read_block
from corepl.engine.clauses.control import CONTROL
from corepl.program.database import Program, split_clause
from corepl.program.goals import META_CALLS, calls
from corepl.program.registry import BUILTINS
from tests.support import answers, query, source


def test_each_block_defines_what_its_heading_names_and_calls_only_what_exists():
    program = Program()
    for keys, text in blocks():
        defined = read_block(text)
        assert sorted(defined) == sorted(keys)
        bodies = [split_clause(clause)[1] for clauses in defined.values() for clause in clauses]
        called = {call.key for body in bodies for call in calls(body) if call.key}
        assert [key for key in called if not program.is_known(key) and key not in CONTROL] == []


def test_no_name_is_defined_twice():
    names = [*BUILTINS, *[key for keys, _ in blocks() for key in keys]]
    assert [key for key, count in Counter(names).items() if count > 1] == []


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
        "take(1, [a,b], X)",
        "take(0, X, _)",
        "drop(1, [a,b], X)",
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


@pytest.mark.parametrize(
    "goal, expected",
    [
        ("take(2, [a,b,c], P), drop(2, [a,b,c], R)", "P = [a,b], R = [c]"),
        ("take(3, [a,b], _) ; drop(3, [a,b], _) ; take(1, [a,b], [a,b]) ; P = none", "P = none"),
        ("blink(_S), take(3, _S, P), drop(1000000000001, _S, [X|_])", "P = [0,1,0], X = 1"),
        ("catch(take(_, [], _), error(E, _), true)", "E = instantiation_error"),
        ("catch(take(-1, [], _), error(E, _), true)", "E = domain_error(not_less_than_zero,-1)"),
        ("catch(drop([a], 1, _), error(E, _), true)", "E = type_error(integer,[a])"),
        ("catch(drop(1, s(0), _), error(E, _), true)", "E = type_error(list,s(0))"),
    ],
)
def test_take_and_drop(goal, expected):
    assert answers(source("streams"), goal) == [expected]


@pytest.mark.parametrize("reader", ["take", "drop"])
def test_take_and_drop_demand_no_cell_beyond_their_count(reader):
    assert answers("", f"\\+ \\+ (freeze(_T, throw(demanded)), {reader}(2, [a,b|_T], _))") == ["true"]


@pytest.mark.parametrize(
    "goal",
    [
        "nth0(5, X, _)",
        "nth1(_, X, 1)",
        "member(1, X)",
        "append([_,_,_], _, X)",
        "take(5, X, _)",
        "drop(5, X, _)",
    ],
)
def test_reading_a_stream_through_the_library_keeps_its_verdict(goal):
    assert next(query(source("streams"), f"blink(X), {goal}")).verdict.name == "productive"


@pytest.mark.parametrize("goal", ["limit(2, member(X, [a,b,c]))", "call_cleanup(member(X, [a,b]), true)"])
def test_an_answer_that_was_counted_can_be_replayed(goal):
    assert [solution.unfold(1).values["X"] for solution in query("", goal)] == ["a", "b"]

"""Mixed cycles, negation, templates, hooks, and what a result says that it rests on."""

import pytest

from corepl.errors import LimitReached
from tests.support import answers, query, shown, source

CHECKS, HOOKS = source("checks"), source("hooks")
MEM = "mem(X, [X|_]). mem(X, [_|T]) :- mem(X, T). zeros([0|T]) :- zeros(T)."


def holds(program, goal, **settings):
    return bool(answers(program, goal, 1, **settings))


def notes(program, goal, **settings):
    solutions = query(program, goal, **settings)
    next(solutions, None)
    return " ".join(solutions.notes)


@pytest.mark.parametrize("search", ["staged", "dfs", "basic"])
def test_a_branch_holds_if_it_keeps_passing_a_coinductive_goal(search):
    found = {goal: holds(source("nested"), goal, search=search) for goal in ("towards(a)", "towards(d)")}
    assert found == {"towards(a)": True, "towards(d)": False}
    assert not holds(source("nested"), "towards(a)", mode="sld")


def test_a_helper_on_an_inductive_cycle_is_inductive_even_by_way_of_a_closure():
    assert not holds(source("eventually"), "all_arrive([b])")
    closure = ":- inductive p/1. p(S) :- all(p, [S]). all(_, []). all(G, [X|T]) :- call(G, X), all(G, T)."
    assert not holds(closure, "all(p, [a])")


@pytest.mark.parametrize(
    "clauses",
    [
        "p :- \\+ p.",
        "p :- not(q). q :- not(p).",
        "p :- ( p -> fail ; true ).",
        "p :- helper. helper :- p, !, fail. helper.",
        "p :- findall(x, p, []).",
        "p :- forall(p, fail).",
        "p :- neg(p). neg(G) :- \\+ G.",
        "p :- ( p -> q ; true ). q :- fail.",
        "p :- ( q -> 1 > 2 ; true ). q :- ( p *-> 1 > 2 ; true ).",
        "p :- truth(p, T), T = no. truth(G, yes) :- G, !. truth(_, no).",
        "p :- aggregate_all(count, p, 0).",
        "p :- exclude(call, [p], [_]).",
    ],
)
@pytest.mark.parametrize("kind", ["coinductive", "inductive"])
def test_a_loop_through_an_odd_number_of_negations_is_unknown(kind, clauses):
    with pytest.raises(LimitReached, match=r"p/0 -> .*odd number of negations"):
        answers(f":- {kind} p/0, q/0. {clauses}", "p")


@pytest.mark.parametrize("clauses", ["p :- forall(true, p).", "p :- \\+ a. a :- b. b :- \\+ p."])
def test_two_negations_cancel(clauses):
    assert holds(f":- coinductive p/0. {clauses}", "p")
    assert not holds(f":- inductive p/0. {clauses}", "p")


@pytest.mark.parametrize(
    "program, goal, expected",
    [
        (":- coinductive p/0. p :- ( p -> true ; 1 > 2 ).", "p", ["true"]),
        (":- coinductive p/0. p :- p, !, 1 > 2.", "p", []),
        (":- coinductive p/0. p :- ( p -> 1 > 2 ; throw(no) ).", "p", []),
        (":- inductive p/0. p :- p, !. p.", "p", ["true"]),
        (":- inductive p/1. p(X) :- p(X), !, atom(X). p(a).", "p(X)", ["X = a"]),
        (":- inductive p/1. p(X) :- var(X), ( p(X) -> true ; X = a ).", "p(X)", ["X = a"]),
    ],
)
def test_a_condition_that_negates_nothing_keeps_its_loop(program, goal, expected):
    assert answers(program, goal) == expected


def test_trying_a_loop_through_a_condition_has_no_effect(capsys):
    program = ":- coinductive p/0. :- dynamic n/0. p :- write(x), ( p -> assertz(n) ; true )."
    assert answers(program, "p, findall(x, n, L)") == ["L = [x]"]
    assert capsys.readouterr().out == "x"


def test_a_negation_that_is_on_no_loop_is_harmless():
    program = ":- coinductive p/1. p(a) :- \\+ p(b), p(a). p(b) :- p(c)."
    assert holds(program, "p(a)")


@pytest.mark.parametrize(
    "goal, loops",
    [
        ("alike_all(a,b)", True),
        ("\\+ \\+ live(a)", True),
        ("findall(S, (weight(S,_), live(S)), _)", True),
        ("findall(x, \\+ live(a), [])", True),
        ("\\+ ( live(a), edge(a,a) )", False),
        ("( once(( \\+ live(a) )) ; true )", False),
    ],
)
def test_an_answer_rests_on_the_loops_inside_a_negation(goal, loops):
    assert bool(next(query(CHECKS, goal)).loops) == loops


@pytest.mark.parametrize(
    "goal, found",
    [
        ("findall(_W, live_weight(_W), L)", "[5,5]"),
        ("findall(_W, ( member(_W, [1,1,2]), live(a) ), L)", "[1,1,2]"),
        ("findall(x, ( live(a), between(1, 2, _) ), L)", "[x,x]"),
        ("findall(_S, ( member(_S, [p,q]), roams(_S) ), L)", "[p,q]"),
        ("findall(x, limit(3, ( repeat, live(a) )), L)", "[x,x,x]"),
    ],
)
def test_findall_counts_ordinary_choices_and_not_the_proofs_of_a_loop(goal, found):
    program = CHECKS + ":- coinductive roams/1. roams(S) :- road(S, T), roams(T)."
    assert answers(program, goal) == [f"L = {found}"]


@pytest.mark.parametrize(
    "clauses, count",
    [("p. p :- p.", 1), ("p :- p. p.", 1), ("p. p :- p. p.", 2), ("p :- p. p. p.", 2)],
)
def test_a_loop_adds_nothing_to_the_finite_proofs_of_its_answer(clauses, count):
    assert answers(f":- coinductive p/0. {clauses}", "aggregate_all(count, p, N)") == [f"N = {count}"]


@pytest.mark.parametrize("goal", ["call_nth(up(0,13), 377)", "offset(376, up(0,13))"])
def test_solutions_that_are_only_counted_are_all_found(goal):
    program = ":- inductive up/2. up(N,N). up(X,N) :- X < N, ( Y is X+1 ; Y is X+2 ), up(Y,N)."
    assert answers(program, goal) == ["true"]


def test_answers_that_later_goals_make_equal_are_repeats():
    program = "anys([_|T]) :- anys(T). ones([1|T]) :- ones(T)."
    with pytest.raises(LimitReached):
        answers(program, "findall(_L, limit(2, ( anys(_L), ones(_L) )), _)", stage_work=3_000, steps=50_000)


def test_a_loop_in_ordinary_recursion_is_explained():
    assert "mem/2 is coinductive by default" in notes(MEM, "mem(a,L), mem(b,L)")
    assert "mem/2 is coinductive by default" in notes(MEM, "\\+ ( mem(a,L), mem(b,L) )")
    assert not notes(MEM, "mem(a,L)") and not notes(MEM, "zeros(L)")
    assert not notes(":- coinductive mem/2.\n" + MEM, "mem(a,L), mem(b,L)")


@pytest.mark.parametrize("mode", ["cos", "naive", "colp"])
def test_a_template_leaves_arguments_out_of_the_loop_test(mode):
    assert answers(HOOKS, "climb(a,P,0)", 1, mode=mode) == ["P = [a,b|P]"]
    counted = ":- coinductive ones(+,-). ones([1|T], N) :- M is N + 1, ones(T, M)."
    assert answers(counted, "ones(X,0)", mode=mode) == ["X = [1|X]"]


@pytest.mark.parametrize("search", ["staged", "dfs", "basic"])
@pytest.mark.parametrize(
    "goal, expected",
    [
        ("L = [a,b|L], has(b,L)", True),
        ("L = [a,b|L], has(c,L)", False),
        ("A = node(A), two_colour(A,0)", False),
        ("L = [a,b|L], walk(a,L)", True),
    ],
)
def test_a_hook_decides_the_loops_of_its_predicate(goal, expected, search):
    assert holds(HOOKS, goal, mode="colp", search=search) == expected


def test_a_hook_may_bind_and_have_many_solutions():
    program = """
    :- coinductive last(+,-).
    last([_|T], X) :- last(T, X).
    coinductive_success_hook(last([A,B|_], X)) :- member(X, [A,B]).
    """
    assert answers(program, "_L = [a,b|_L], last(_L,X)", mode="colp") == ["X = a", "X = b"]


def test_basic_search_lists_the_basic_cycles_and_says_so():
    solutions = query(HOOKS, "bagof(_P, walk(a,_P), [A,B])", search="basic")
    assert [shown(s.values) for s in solutions] == ["A = [a,b|A], B = [a|_A], _A = [b|_A]"]
    assert "longer cycles were not tried" in notes(HOOKS, "walk(a,P), P = [a,b,b|P]", search="basic")
    assert not notes(MEM, "zeros(X), X = [1|_]", search="basic")

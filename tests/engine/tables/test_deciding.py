"""Searches that are exponential without tables. A bound on steps shows that each is not."""

import subprocess
import sys
from random import Random

import pytest

from corepl.engine.tables import attempts
from corepl.errors import LimitReached, PrologError
from tests.support import answers, make_program, query

STEPS = 150_000


def ladder(rungs, last="edge(top, 0)."):
    """Each rung doubles the paths from 0 to the top."""
    rung = "edge({0}, l({0})). edge({0}, r({0})). edge(l({0}), {1}). edge(r({0}), {1}).\n"
    return "".join(rung.format(i, i + 1) for i in range(rungs)) + f"edge({rungs}, top).\n{last}\n"


SAFE = ":- coinductive safe/1. safe(S) :- findall(T, edge(S, T), [U|Us]), maplist(safe, [U|Us]).\n"
EVERY = ":- coinductive safe/1. safe(S) :- edge(S, _), forall(edge(S, T), safe(T)).\n"
ROUTE = "route(S, S). route(S, U) :- edge(S, T), route(T, U).\n"
INDUCTIVE = ":- inductive route/2.\n" + ROUTE


@pytest.mark.parametrize(
    ("text", "goal", "expected"),
    [
        (SAFE + ladder(60), "safe(0)", ["true"]),
        (SAFE + ladder(60), "safe(0), fail", []),
        (SAFE + ladder(60), "edge(S, top), safe(S)", ["S = 60"]),
        (EVERY + ladder(60), "aggregate_all(count, safe(0), N)", ["N = 2"]),
        (INDUCTIVE + ladder(60), "setof(_S, _T^(edge(_S, _T), route(_S, top)), [First|_])", ["First = 0"]),
        (INDUCTIVE + ladder(20), "setof(_T, route(0, _T), _L), length(_L, N)", ["N = 62"]),
        (INDUCTIVE + ladder(20), "setof(_S, route(_S, 0), _L), length(_L, N)", ["N = 62"]),
        (INDUCTIVE + ladder(60), "route(0, nowhere)", []),
        (ROUTE + ladder(60, ""), "route(0, nowhere)", []),
        (INDUCTIVE + ladder(60), "route(0, top), route(1, top), route(0, nowhere)", []),
        (INDUCTIVE + ladder(9), "aggregate_all(count, route(0, top), N)", ["N = 512"]),
        (ROUTE + ladder(9, ""), "aggregate_all(count, route(0, top), N)", ["N = 512"]),
        (
            ":- inductive ends/1. ends(S) :- forall(edge(S, T), ends(T)). " + ladder(60, ""),
            "ends(0)",
            ["true"],
        ),
        (":- inductive p/1. p(0). p(N) :- N > 0, M is N - 1, p(M), p(M).", "p(300)", ["true"]),
    ],
)
def test_it_ends_with_prologs_answers(text, goal, expected):
    assert answers(text, goal, steps=STEPS) == expected


@pytest.mark.parametrize("declaration", ["", ":- coinductive same/2. "])
def test_circular_arguments(declaration):
    text = f"""{declaration}same(n(A, B), n(C, D)) :- same(A, C), same(B, D).
    tower(0, T, T) :- !.  tower(N, n(T, T), Top) :- M is N - 1, tower(M, T, Top)."""
    assert answers(text, "tower(50, _A, _A), tower(7, _B, _B), same(_A, _B)", occurs="off", steps=STEPS) == [
        "true"
    ]
    assert answers(text, "tower(50, _A, _A), tower(70, _B, x), same(_A, _B)", occurs="off", steps=STEPS) == []


def test_a_helper_with_many_ways_to_a_goal_that_fails():
    text = """:- coinductive sim/2.
    sim(P, Q) :- moves(P, Ps), moves(Q, Qs), offered(Ps, Qs), forth(Ps, Qs), label(P, L), label(Q, L).
    offered([], _).  offered([_|Ps], Qs) :- member(_, Qs), offered(Ps, Qs).
    forth([], _).  forth([P|Ps], Qs) :- member(Q, Qs), sim(P, Q), forth(Ps, Qs).
    moves(N, []) :- integer(N).  moves(S, L) :- atom(S), numlist(1, 30, L).
    label(N, n) :- integer(N).  label(S, S) :- atom(S)."""
    assert answers(text, "sim(a, b)", steps=STEPS) == []


def test_a_goal_that_is_ground_only_after_its_first_steps():
    text = """:- coinductive sim/2.
    sim(P, Q) :- moves(P, Ps), moves(Q, Qs), forth(Ps, Qs).
    forth([], _).  forth([P|Ps], Qs) :- member(Q, Qs), sim(P, Q), forth(Ps, Qs).
    moves(S, L) :- between(1, 9, S), numlist(1, 9, L).  moves(stop, [])."""
    assert answers(text, "sim(1, Q)", steps=STEPS) == [f"Q = {n}" for n in range(1, 10)]


def test_a_long_chain_needs_no_python_recursion():
    text = """:- coinductive both/1. both(N) :- M is (N + 1) mod 3000, both(M), both(M).
    :- table down/1. down(0). down(N) :- N > 0, M is N - 1, down(M)."""
    assert answers(text, "both(0), down(3000)") == ["true"]


@pytest.mark.parametrize("argument", ["s(s(0))", "s(s(n(N)))"])
def test_a_deterministic_loop_stays_so(argument):
    text = f""":- inductive even/1, odd/1. even(0). even(n(_)). even(s(N)) :- odd(N).
    odd(s(N)) :- even(N).  loop(0) :- !.  loop(N) :- even({argument}), M is N - 1, loop(M)."""
    search = query(text, "loop(1500)")
    next(search)
    assert not search.pending


def test_nothing_outlives_a_change_to_the_clauses():
    text = ":- dynamic edge/2.\n" + SAFE + ladder(30)
    goal = r"safe(0), retract(edge(top, 0)), \+ safe(0), assertz(edge(top, top)), safe(0)"
    assert answers(text, goal, steps=STEPS) == ["true"]


def test_evidence_is_a_shared_graph_with_a_verdict_and_a_proof():
    text = """:- coinductive tree/2.
    tree(N, n(N, L, R)) :- M is (N + 1) mod 60, tree(M, L), tree(M, R)."""
    search = query(text, "tree(0, T)", steps=STEPS)
    solution = next(search)
    assert solution.verdict.name == "productive" and not solution.open and solution.proof_size < 400
    assert solution.unfold(1).values["T"][1] == 0 and solution.proof().roots
    assert list(search) == []


def test_further_evidence_is_shared_too():
    text = """:- coinductive tree/2.
    tree(N, n(C, L, R)) :- member(C, [red, black]), M is (N + 1) mod 16, tree(M, L), tree(M, R)."""
    assert len(set(answers(text, "tree(0, T)", 3, steps=4 * STEPS))) == 3


def test_errors_and_effects_are_left_to_the_ordinary_search(table_after, capsys):
    table_after(0)
    text = """:- coinductive p/2. p(N, G) :- call(G, N), M is (N + 1) mod 3, p(M, G).
    divide(N) :- _ is 1 // (N - 2)."""
    with pytest.raises(PrologError, match="zero"):
        answers(text, "p(0, divide)")
    assert answers(text, "flag(k, _, 0), once(p(0, [_]>>flag(k, K, K + 1))), flag(k, N, N)") == ["N = 3"]


@pytest.mark.parametrize("text", [r"p :- \+ p.", r"p :- \+ q. q :- \+ p.", r"p :- q, \+ p. q :- p."])
def test_a_loop_through_negation_stays_unknown(text, table_after):
    table_after(0)
    with pytest.raises(LimitReached, match="negation"):
        answers(":- coinductive p/0, q/0. " + text, "p")


def test_a_failure_withdraws_what_rested_on_it(table_after):
    table_after(0)
    text = ":- coinductive t/0, a/0, b/0, c/0. t :- a ; c. a :- b, c, t, fail. b :- a. c :- b."
    assert answers(text, "member(G, [t, a, b, c]), call(G)") == []


def test_tables_count_towards_memory(tmp_path):
    """In a process of its own, which has no freed memory to use again."""
    (tmp_path / "big.pl").write_text(":- table big/1. big(X) :- between(1, inf, N), X is N << 400000.")
    command = [sys.executable, "-m", "corepl", "--set", "memory=30", str(tmp_path / "big.pl"), "-g", "big(_)"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 3 and "memory limit" in done.stdout + done.stderr


def test_an_interrupt_leaves_no_half_made_table(monkeypatch):
    program, random, finish = make_program(SAFE + ladder(30, "")), Random(3), attempts._finish
    for _ in range(3):
        countdown = iter(range(random.randrange(20), -1, -1))

        def interrupted(*arguments, countdown=countdown):
            if not next(countdown):
                raise KeyboardInterrupt
            return finish(*arguments)

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(attempts, "_finish", interrupted)
            answers(program, "between(1, 9, _), safe(0)")
        assert answers(program, "between(1, 9, _), safe(0)") == []


@pytest.mark.parametrize("kind", ["inductive", "coinductive"])
def test_given_evidence_is_checked_by_an_equation_after_the_calls(kind):
    text = f""":- {kind} tree/2. tree(0, leaf).
    tree(N, T) :- N > 0, M is N - 1, tree(M, L), tree(M, R), T = n(L, R)."""
    goal = "once(tree(10, _)), member(T, [n(a, b), n(leaf, leaf)]), tree(1, T)"
    assert answers(text, goal) == ["T = n(leaf,leaf)"]


def test_given_evidence_is_refuted_where_the_goal_has_none():
    text = """:- inductive tree/2. tree(0, leaf). tree(0, other).
    tree(N, T) :- N > 1, M is N - 1, tree(M, L), tree(M, R), T = n(L, R).
    tree(N, T) :- N > 1, M is N - 1, tree(M, L), T = n(L)."""
    assert answers(text, "tree(60, n(a, b))", steps=200_000) == []


@pytest.mark.parametrize("test", ["true", "Y \\== bad"])
@pytest.mark.parametrize(
    "goal, found",
    [
        ("route(a, c, P)", ["P = [b,c]"]),
        ("route(a, c, [b,c])", ["true"]),
        ("route(a, z, _)", []),
        ("route(a, c, [c])", []),
    ],
)
def test_evidence_that_an_equation_builds_after_the_call(test, goal, found):
    text = f""":- inductive route/3. e(a,b). e(b,a). e(b,c). route(X, X, []).
    route(X, Z, P) :- e(X, Y), {test}, route(Y, Z, Q), P = [Y|Q]."""
    assert answers(text, goal, 1) == found


SWITCH_ON = "\\+ p(s(s(s(s(s(s(s(s(s(s(a)))))))))), _)"


def test_a_negated_equation_reads_evidence():
    text = """:- coinductive p/2, q/1. two(a). two(b).
    p(s(X), E) :- two(_), p(X, F), \\+ F = E.  p(y, E) :- q(F), \\+ F = E.  q(n(E)) :- p(y, E)."""
    assert answers(text, f"{SWITCH_ON}, p(y, _)", 1) == answers(text, "p(y, _)", 1) == ["true"]


def test_a_cut_after_given_evidence_is_compared():
    text = """:- coinductive p/2. two(a). two(b). p(z, leaf).
    p(s(X), E) :- two(_), p(X, F), E = n(F), !, fail.  p(s(z), n(other))."""
    assert answers(text, "\\+ (between(1, 300, _), p(s(s(a)), _)), p(s(z), n(other))") == ["true"]


def test_a_mutual_recursion_down_a_list_has_a_table():
    text = """:- inductive accepts/2, step/3. delta(_, _, q0). delta(_, _, q1).
    accepts(S, [C|T]) :- step(S, C, T).  step(S, C, T) :- delta(S, C, N), accepts(N, T)."""
    assert answers(text, "numlist(1, 40, L), accepts(q0, L)", steps=200_000) == []


@pytest.mark.parametrize(
    "clauses",
    [
        "p(X, E) :- ( e(X, Y), p(Y, F), E = n(F) -> m(Y) ).",
        "p(X, E) :- once((e(X, Y), p(Y, F), E = n(F))), m(Y).",
        "p(a, E) :- \\+ q(b, E).  q(Y, E) :- p(Y, F), E = n(F), !.",
        "p(a, E) :- \\+ q(_, E).  q(Y, E) :- Y = b, p(Y, F), E = n(F).",
        "p(X, E) :- q(X, Y, E), !, m(Y).  q(X, Y, E) :- e(X, Y), p(Y, F), E = n(F).",
    ],
)
def test_a_cut_or_a_negation_sees_given_evidence_really_compared(clauses):
    text = f":- inductive p/2. e(a,b). e(a,c). m(c). p(b, x). p(c, y). {clauses}"
    assert answers(text, "p(a, n(y))", 1) == ["true"]


def test_a_cut_does_not_cost_open_evidence_its_table():
    text = """:- inductive route/3. e(a,b). e(b,a). route(X, X, []).
    route(X, Z, P) :- e(X, Y), route(Y, Z, Q), !, P = [Y|Q]."""
    assert answers(text, "route(a, z, _)") == []

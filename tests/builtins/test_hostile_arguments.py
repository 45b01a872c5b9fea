"""Circular, shared, deep and ill-typed arguments: the right result or a clean error."""

import pytest

from corepl.builtins.catalog import entries
from corepl.errors import LimitReached
from tests.builtins.harness import Recorder, error_of, text_of
from tests.builtins.sweep import is_swept, sweep
from tests.support import answers, make_program, query

DEEPER_THAN_PYTHON_RECURSES = 1_050

SHAPES = """
tower(0, _, Leaf, Leaf) :- !.
tower(N, Name, Leaf, Term) :- Term =.. [Name, Below, Below], M is N - 1, tower(M, Name, Leaf, Below).
"""


@pytest.mark.parametrize("family", list(dict.fromkeys(entry.family for entry in entries())))
def test_every_call_ends_in_a_result_or_a_prolog_error(family, in_empty_folder, monkeypatch):
    for module in ("engine.clauses.control", "builtins.arguments"):  # a circular goal is walked this far
        monkeypatch.setattr(f"corepl.{module}.MAX_GOALS", 2 * DEEPER_THAN_PYTHON_RECURSES)
    monkeypatch.setattr("corepl.syntax.writer._UNMEASURED", 100)  # and a huge term is written this far
    keys = [key for entry in entries() if entry.family == family for key in entry.keys if is_swept(key)]
    unfinished = set(sweep(keys, DEEPER_THAN_PYTHON_RECURSES))
    # A relation may try ever longer instances of a partial list, as it does in any Prolog.
    assert {(key, kind) for key, kind in unfinished if kind != "partial list"} == set()


@pytest.mark.parametrize(
    "goal",
    [
        "nth0(7, L, b), nth1(7, L, a)",
        "N is 10 ** 30, nth0(N, [x,y|L], c)",
        "nth0(4, L, b, [a,b,c,a,c|L])",
        "\\+ member(z, L), \\+ member(z, [x|L])",
        "findall(X, limit(5, member(X, L)), [a,b,c,a,b])",
        "findall(X, (member(X, [z|L]), X == z, !), [z]), findall(z, member(z, [z|L]), [z])",
        "memberchk(c, L), \\+ memberchk(z, L)",
        "\\+ select(z, L, _), \\+ select(z, L, y, _), \\+ nth0(_, L, z), \\+ nth1(_, L, z, _)",
        "\\+ append(_, [z|_], L), \\+ append(_, [], L), \\+ nextto(a, c, L), nextto(c, a, L)",
        "append([x], L, M), M == [x|L], append([a,b,c], T, L), T == L",
        "\\+ append(L, _, [a,b,c,a])",
        "\\+ maplist(=, L, [a,b,c,a]), \\+ same_length(L, [_])",
        "\\+ is_list(L), \\+ proper_length(L, _), \\+ is_set(L), \\+ is_ordset(L)",
        "cyclic_term(L), \\+ acyclic_term(L), ground(L), term_variables(L, [])",
        "X = f(X,V,W,V), term_variables(X, Vs), Vs == [V,W], term_singletons(g(X,U), S), S == [U]",
        "X = f(X,V), copy_term(X, Y), Y = f(Z,W), Z == Y, W \\== V, X =@= Y",
        "X = f(X,_), subsumes_term(X, X), Y = f(Y,a), subsumes_term(X, Y), \\+ subsumes_term(Y, X)",
        "X = f(X,_), numbervars(X, 0, 1), X == f(X,'$VAR'(0))",
        "M = [a,b,c,a,b,c|M], N = [a|N], sort([M,N,L,z], S), S == [z,N,L]",
        "M = [a,b,c|M], list_to_set([L,x,M], [_,x]), ord_union([L], [M], [_])",
        "M = [a,b,c|M], list_to_assoc([L-1], A), get_assoc(M, A, 1)",
        "M = [a,b,c|M], bagof(V, member(K-V, [L-1,M-2]), [1,2]), K == L",
        "findall(L, true, [M]), M == L, catch(throw(L), B, true), B == L",
        "nb_setval(k, L), nb_getval(k, M), M == L, recordz(k, L), recorded(k, N), N == L",
        "L =.. [_,a,T], T == [b,c|L], functor(L, _, 2), arg(2, L, T)",
        "truncate_term(2, L, [a,'◇'|'◇']), term_distance(L, [a,b,c|L], 0.0), term_distance(L, [a,z], 0.125)",
        "findall(S, sub_term(S, L), [_,a,_,b,_,c]), \\+ sub_term(z, L)",
        "M = [32,97|M], phrase((blanks, nonblanks(`a`)), M, R), R == M",
        "dif(L, [a,z|_]), \\+ dif(L, [a,b,c|L])",
    ],
)
def test_results_on_a_circular_list(goal):
    assert answers("", f"\\+ \\+ (L = [a,b,c|L], {goal})", occurs="off")[:1] == ["true"]


@pytest.mark.parametrize(
    "goal",
    [
        "length(L, _)",
        "reverse(L, _)",
        "reverse(_, L)",
        "last(L, _)",
        "append(L, [z], _)",
        "msort(L, _)",
        "predsort(compare, L, _)",
        "sum_list(L, _)",
        "maplist(integer, L)",
        "foldl(plus, L, 0, _)",
        "exclude(atom, L, _)",
        "permutation(L, _)",
        "atom_codes(_, L)",
        "_ =.. L",
        "phrase(string_without(`z`, _), L, _)",
    ],
)
def test_a_circular_list_is_a_type_error_where_the_whole_list_is_needed(goal):
    assert error_of("", f"L = [1,2|L], {goal}", occurs="off").term[1][:2] == ("type_error", "list")


def test_endless_laps_of_a_circular_list_soon_reach_the_step_limit():
    program = make_program("")
    with pytest.raises(LimitReached, match="steps limit"):
        answers(program, "L = [a|L], forall(member(_, L), flag(laps, N, N + 1))", occurs="off", steps=10**6)
    assert answers(program, "flag(laps, _N, _N), _N < 20000") == ["true"]


def test_a_cycle_that_an_earlier_query_stored_is_noticed_with_the_check_on():
    program = make_program("")
    answers(program, "_L = [a|_L], nb_setval(ring, _L)", occurs="off")
    assert answers(program, "nb_getval(ring, _L), member(z, _L)", steps=100_000) == []


@pytest.mark.parametrize(
    "goal",
    [
        "tower(200, +, 1, E), X is E, X =:= 2 ** 200",
        "tower(200, n, V, A), tower(200, n, V, B), A == B, compare(=, A, B), sort([A,B], [_])",
        "tower(200, n, a, A), tower(200, n, b, B), msort([B,A], [C,_]), C == A",
        "tower(200, n, V, A), term_variables(A, [W]), W == V, term_singletons(A, [])",
        "tower(200, n, _, A), copy_term(A, B), A =@= B, A \\== B",
        "tower(200, '[|]', [], L), flatten(L, [])",
        "tower(200, n, a, A), \\+ sub_term(z, A), findall(X, sub_term(g(X), f(A, g(1))), [1])",
        "tower(3, '[|]', [a], L), flatten(L, F), length(F, 8)",
        "tower(200, n, a, A), assertz(kept(A)), kept(B), A == B, retract(kept(C)), C == A",
        "tower(200, n, _, A), setof(X, member(X-A, [1-A,2-A]), [1,2])",
    ],
)
def test_results_on_a_term_with_2_to_the_200_paths(goal):
    assert answers(SHAPES, f"\\+ \\+ ({goal})") == ["true"]


@pytest.mark.parametrize(
    ("goal", "resource"),
    [
        ("_ is 2 ** (10 ** 10)", "integer_size"),
        ("_ is 7 ^ 2000000", "integer_size"),
        ("_ is 1 << 10 ** 30", "integer_size"),
        ("tower(200, *, 2, E), _ is E", "integer_size"),
        ("X is 1 << 600000, _ is gcd(X, X + 1)", "gcd_size"),
        ("N is 10 ** 10, length(_, N)", "term_size"),
        ("N is 10 ** 10, functor(_, f, N)", "term_size"),
        ("N is 10 ** 10, numlist(1, N, _)", "term_size"),
        ("N is 10 ** 10, nth0(N, _, _)", "term_size"),
        ("tower(200, '[|]', [a], L), flatten(L, _)", "term_size"),
        ("tab(10 ** 10)", "text_size"),
        ("format('~10000000000c', [0'a])", "text_size"),
        ("format('~t~10000000000|')", "text_size"),
        ("tower(200, ',', true, G), assertz((p :- G))", "goal_size"),
        ("tower(200, ',', [], G), phrase(G, [])", "goal_size"),
    ],
)
def test_a_result_beyond_a_stated_size_is_refused(goal, resource):
    assert text_of(error_of(SHAPES, goal).term[1]) == f"resource_error({resource})"


@pytest.mark.parametrize("goal", ["write(T)", "format('~q', [T])", "term_to_atom(T, _)", "portray_clause(T)"])
def test_text_that_would_be_exponential_is_refused_before_any_is_written(goal):
    console = Recorder()
    with pytest.raises(LimitReached):
        next(query(SHAPES, f"tower(200, n, a, T), {goal}", console))
    assert console.output == ""


def test_captures_nested_without_end_reach_a_limit_and_give_the_output_back():
    program = make_program("dive :- with_output_to(atom(_), dive).")
    with pytest.raises(LimitReached):
        answers(program, "dive")
    console = Recorder()
    next(query(program, "write(seen)", console))
    assert console.output == "seen"

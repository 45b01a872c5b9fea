"""Searches with an unbound output end where it can have no value, and are otherwise left as they are."""

import os
from itertools import product
from random import Random

import pytest

from corepl.engine.tables import prospects
from corepl.errors import LimitReached
from tests.engine.tables.graphs import fixed_point
from tests.support import answers, make_program, query, shown, source

SEEDS = range(int(os.environ.get("FIRST_SEED", 0)), int(os.environ.get("SEEDS", 20)))
STATES = range(4)
AT = ":- inductive at/3. at(z, [X|_], X). "
COUNT = ":- inductive q/2. q(count, 0). q(count, N) :- q(count, M), N is M + 1."


@pytest.fixture
def survey_at_once(monkeypatch):
    monkeypatch.setattr(prospects, "FIRST_WAIT", 16)


@pytest.mark.parametrize(
    "text",
    [
        AT + "at(s(N), [_|W], X) :- at(N, W, X).",
        ":- inductive at/3. at(s(N), [_|W], X) :- at(N, W, X). at(z, [X|_], X).",
        ":- inductive at/3. at(0, [X|_], X). at(N, [_|W], X) :- at(M, W, X), N is M + 1.",
        ":- inductive at/3. at(N, [Y|W], X) :- ( X == Y -> N = z ; at(M, W, X), N = s(M) ).",
        ":- inductive at/3. at(z, [X|_], X) :- !. at(s(N), [_|W], X) :- once(at(N, W, X)).",
        AT + "at(N, [_|W], X) :- ( integer(N) -> N > 0, M is N - 1, at(M, W, X) ; at(M, W, X), N is M + 1 ).",
        AT + "at(s(N), W, X) :- later(N, W, X). later(N, [_|W], X) :- at(N, W, X).",
        AT + "at(both(A, B), [_|W], X) :- at(A, W, X), at(B, W, X).",
        AT + "at(s(N), W, X) :- at(N, W, Y), Y = X.",
        ":- flexible at/3, is_all/2. co(is_all(_, _)). is_all([X|W], X) :- is_all(W, X). "
        "at(0, W, X) :- is_all(W, X). at(N, [_|W], X) :- at(M, W, X), succ(M, N).",
        ":- flexible at/3, is_all/2. co(is_all(_, _)). is_all([X|W], X) :- is_all(W, X). "
        "at(0, W, X) :- is_all(W, X). at(N, [_|W], X) :- at(M, W, X), plus(M, 1, N).",
    ],
)
@pytest.mark.parametrize("mode", ["cos", "colp", "sld"])
def test_a_search_round_a_circular_list_ends(text, mode):
    assert answers(text, "_W = [1,2|_W], dif(N, a), at(N, _W, 0)", occurs="off", mode=mode) == []


def test_answers_before_the_cycle_come_and_then_the_search_ends():
    found = answers(source("games"), "_W = [1|_W], at(N, [0,1,0|_W], 0)", occurs="off")
    assert found == ["N = z", "N = s(s(z))"]


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        ("p(s(N)) :- p(N). p(z).", "p(N)"),
        ("p(s(N)) :- p(N). p(z) :- throw(found).", "p(N)"),
        ("p(s(N)) :- flag(n, K, K + 1), p(N).", "p(N)"),
    ],
)
def test_what_may_have_an_answer_or_an_effect_is_not_false(text, goal, survey_at_once):
    with pytest.raises(LimitReached):
        answers(f":- inductive p/1. {text}", goal, depth=200)


def test_a_clause_that_is_added_later_counts():
    text = ":- dynamic goal/1. :- inductive p/1. p(z) :- goal(_). p(s(N)) :- p(N)."
    assert answers(text, r"\+ p(_), assertz(goal(1)), p(N)", 2) == ["N = z", "N = s(z)"]


def test_a_loop_in_a_flexible_recursion_that_counts_nothing_still_holds(survey_at_once):
    text = ":- flexible zeros/1, soon/2. zeros([0|T]) :- zeros(T). co(zeros(_)). "
    text += "soon(_, W) :- zeros(W). soon(s(N), [_|W]) :- soon(N, W)."
    assert answers(text, "_W = [1|_W], soon(N, _W)", 1, occurs="off") == ["N = s(N)"]


@pytest.mark.parametrize(
    ("late", "error"),
    [
        ("_ is 1 // (90 - N)", "evaluation_error(zero_divisor)"),
        ("K is 90 - N, succ(K, _)", "domain_error(not_less_than_zero,-1)"),
        ("N > 90, _ > N", "instantiation_error"),
        (r"N > 90, \+ atom_length(f(N), _)", "type_error(text,f(91))"),
    ],
)
def test_an_error_that_a_late_answer_brings_is_raised(late, error, survey_at_once):
    text = f"{COUNT} q(top, N) :- q(count, N), {late}, fail."
    assert answers(text, "catch(q(top, _), error(E, _), true)") == [f"E = {error}"]


@pytest.mark.parametrize("total", ["K is M + N", "plus(M, N, K)", "K is M - N, K > 2", "succ(M, K)"])
def test_adding_up_counts_is_known_to_raise_no_error(total, survey_at_once):
    text = f"{COUNT} q(top, K) :- q(count, M), q(count, N), {total}, q(none, _)."
    assert answers(text, "q(top, _)") == []


def test_a_goal_is_false_though_the_endless_search_below_it_is_in_another_predicate():
    text = f"{COUNT} :- inductive p/1. p(N) :- q(count, N), q(none, _). q(back, N) :- p(N)."
    assert answers(text, "p(_)") == []


def test_a_search_keeps_the_answers_of_a_clause_that_is_retracted_meanwhile(survey_at_once):
    text = f":- dynamic on/0. on. {COUNT} q(top, N) :- on, q(count, N)."
    assert answers(text, "q(top, N), retractall(on), N >= 90", 1) == ["N = 90"]


def test_a_flag_that_is_set_later_counts():
    text = ":- inductive p/1. knot :- X = f(X). p(z) :- knot. p(s(N)) :- p(N)."
    assert answers(text, r"\+ p(_), set_prolog_flag(occurs_check, false), p(N)", 1) == ["N = z"]


def test_a_float_that_is_its_own_successor_counts_no_steps(monkeypatch):
    monkeypatch.setattr(prospects, "FIRST_WAIT", 64)
    text = ":- flexible zeros/1, soon/2. zeros([0|T]) :- zeros(T). co(zeros(_)). "
    text += "soon(1.0e20, W) :- zeros(W). soon(N, [_|W]) :- soon(M, W), N is M + 1."
    goal = r"_W = [1|_W], \+ (between(1, 2000, _), fail), soon(N, _W)"
    assert answers(text, goal, 1, occurs="off") == ["N = 1.0e+20"]


def random_rules(random):
    """Rules over states, each a head and some premises. An atom is a predicate and a state."""
    atoms = list(product("pq", STATES))
    rules = [
        (random.choice(atoms), random.choices(atoms, k=random.choice([0, 1, 1, 1, 2]))) for _ in range(12)
    ]
    return [*rules, (("p", 9), [("q", 9)]), (("q", 9), [("p", 9)])]


def with_witness(rule, random):
    (name, state), premises = rule
    parts = [f"W{place}" for place in range(len(premises))]
    goals = [f"{name}({state}, {part})" for (name, state), part in zip(premises, parts, strict=True)]
    goals = [random.choice(["{}", "{}", "once({})", "call({})"]).format(goal) for goal in goals]
    witness = f"by({state}, [{', '.join(parts)}])"
    builds = random.choice([f"W = {witness}", f"W =.. [w, {witness}]", f"same({witness}, W)"])
    return f"{name}({state}, W) :- {', '.join([*goals, builds])}."


def derived(rules, atoms):
    return {head for head, premises in rules if atoms.issuperset(premises)}


def outcome(program, goal, count):
    """The first answers, which end in None if a limit is reached."""
    found = []
    try:
        for solution in query(
            program, goal, steps=100_000, depth=24, stage_work=1_000, fair_work=8, occurs="off"
        ):
            found.append(shown(solution.values))
            if len(found) == count:
                break
    except LimitReached:
        found.append(None)
    return found


@pytest.mark.parametrize("seed", SEEDS)
def test_a_check_with_a_witness_is_false_just_where_the_fixed_point_says(seed, survey_at_once, monkeypatch):
    random = Random(seed)
    rules, kind = random_rules(random), ["inductive", "coinductive"][seed % 2]
    start = set() if kind == "inductive" else {head for head, _ in rules}
    model = fixed_point(lambda atoms: derived(rules, atoms), start)
    text = f":- {kind} p/2, q/2. same(X, X).\n" + "\n".join(with_witness(rule, random) for rule in rules)
    program, goals = make_program(text), {atom: "{}({}, W)".format(*atom) for atom in product("pq", STATES)}
    found = {atom: outcome(program, goal, 3) for atom, goal in goals.items()}
    assert {atom for atom in goals if found[atom]} == model & set(goals), text
    monkeypatch.setattr(prospects, "FIRST_WAIT", 10**9)
    for atom in model & set(goals):
        plain = outcome(program, goals[atom], 3)
        shared = min(len(each) - (None in each) for each in (plain, found[atom]))
        assert found[atom][:shared] == plain[:shared] and (
            None in plain + found[atom] or found[atom] == plain
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_flexible_values_are_those_of_the_definition(seed, survey_at_once):
    random = Random(seed)
    operations = {"max": max, "min": min, "xor": int.__xor__}
    edges = [(*random.choices(STATES, k=3), random.choice(list(operations))) for _ in range(5)]
    facts, cofacts = ({tuple(random.choices(STATES, k=2)) for _ in range(count)} for count in (seed % 2, 3))

    def step(atoms):
        return facts | {(s, operations[op](n, k)) for s, t, n, op in edges for at, k in atoms if at == t}

    bound = fixed_point(lambda atoms: step(atoms) | cofacts, set())
    model = fixed_point(lambda atoms: step(atoms) & bound, bound)
    lines = [f"v({s}, M) :- v({t}, K), M is {op}({n}, K)." for s, t, n, op in edges]
    lines += [f"v{fact}." for fact in sorted(facts)] + [f"co(v{fact})." for fact in sorted(cofacts)]
    program = make_program(":- flexible v/2.\n" + "\n".join(lines))
    for state in STATES:
        found = [value for value in STATES if answers(program, f"v({state}, M), M == {value}", 1)]
        assert found == sorted(value for at, value in model if at == state), lines


@pytest.mark.parametrize(("goal", "expected"), [("M", ["M = 30"]), ("29", []), ("30", ["true"])])
def test_the_largest_of_a_rising_cycle(goal, expected):
    ring = "numlist(1, 30, _Ns), append(_Ns, _L, _L)"
    assert answers(source("games"), f"{ring}, largest(_L, {goal})", occurs="off", steps=400_000) == expected

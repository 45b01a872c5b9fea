"""Flexible predicates, against the definition."""

import os
from random import Random

import pytest

from corepl.engine.tables import coclauses
from corepl.errors import LimitReached
from corepl.terms.core import split_list
from tests.engine.tables.graphs import fixed_point
from tests.support import answers, make_program, query, source

SEEDS = range(int(os.environ.get("SEEDS", 24)))
DOMAIN = range(3)


def random_rule(random, most):
    def atom():
        return random.choice("pqr"), random.choice("XYXY012")

    return atom(), [atom() for _ in range(random.randint(0, most))]


def text_of(rule, co):
    (name, argument), body = rule
    head = f"co({name}({argument}))" if co else f"{name}({argument})"
    goals = [f"{n}({a})" for n, a in body] + [f"value({v})" for v in "XY" if v == argument]
    return f"{head} :- {', '.join(goals) or 'true'}."


def consequences(rules, atoms):
    def instance(atom, x, y):
        return atom[0], int({"X": x, "Y": y}.get(atom[1], atom[1]))

    return {
        instance(head, x, y)
        for head, body in rules
        for x in DOMAIN
        for y in DOMAIN
        if all(instance(goal, x, y) in atoms for goal in body)
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_random_programs_have_the_model_of_the_definition(seed, table_after, monkeypatch):
    random = Random(seed)
    monkeypatch.setattr(coclauses, "FIRST_ROOM", 1 + seed % 5)
    rules = [random_rule(random, 2) for _ in range(random.randint(4, 9))]
    rules += [((name, "0"), [(name, "0")]) for name in "pqr"]
    corules = [random_rule(random, 1) for _ in range(random.randint(0, 4))]
    bound = fixed_point(lambda atoms: consequences(rules + corules, atoms), set())
    model = fixed_point(lambda atoms: consequences(rules, atoms) & bound, bound)
    lines = [":- flexible p/1, q/1, r/1.", "value(0). value(1). value(2)."]
    lines += [*sorted(text_of(rule, False) for rule in rules), *[text_of(rule, True) for rule in corules]]
    program = make_program("\n".join(lines))
    if seed % 2:
        table_after(random.randrange(8))
    for name in "pqr":
        goal = f"findall(_X, (value(_X), once({name}(_X))), L), ( {name}(_) -> Any = yes ; Any = no )"
        values = next(query(program, goal)).values
        expected = [value for value in DOMAIN if (name, value) in model]
        assert (split_list(values["L"])[0], values["Any"]) == (expected, "yes" if expected else "no"), lines


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("_L = [1,5,3|_L], largest(_L, M)", ["M = 5"]),
        ("_L = [7|_T], _T = [1,5|_T], largest(_L, M), largest(_T, N)", ["M = 7, N = 5"]),
        ("_L = [1,5,3|_L], largest(_L, 9)", []),
        (r"_L = [1,5,3|_L], \+ within(4, _L), within(3, _L), all_small(_L)", ["true"]),
        ("_L = [1,50|_L], all_small(_L)", []),
        ("numlist(1, 2000, _L), largest(_L, M)", ["M = 2000"]),
    ],
)
def test_lists(goal, expected):
    assert answers(source("coclauses"), goal, occurs="off") == expected


def test_a_coclause_that_covers_everything_gives_plain_coinduction():
    text = ":- flexible zeros/1. zeros([0|T]) :- zeros(T). co(zeros(_))."
    solution = next(query(text, "zeros(X)"))
    assert (answers(text, "zeros(X)", 1), solution.verdict.name) == (["X = [0|X]"], "productive")


def test_endless_finite_proofs_end_as_unknown():
    text = ":- flexible sum/2. sum([N|L], S) :- sum(L, T), S is N + T. co(sum(_, 0))."
    assert answers(text, "_L = [0|_L], sum(_L, S)", occurs="off") == ["S = 0"]
    with pytest.raises(LimitReached):
        answers(text, "_L = [1|_L], sum(_L, S)", occurs="off", steps=20_000)


def test_endless_finite_proofs_still_give_their_answers():
    text = """:- flexible at/3, grows/1.
    at(0, [X|_], X).  at(s(N), [_|L], X) :- at(N, L, X).
    grows(N) :- grows(s(N)).  grows(s(s(0))).
    peano(0, 0).  peano(s(P), N) :- peano(P, M), N is M + 1."""
    found = answers(text, "_L = [a,b|_L], at(_P, _L, b), peano(_P, N)", 40, occurs="off")
    assert found == [f"N = {n}" for n in range(1, 80, 2)]
    with pytest.raises(LimitReached):
        answers(text, "grows(a)", steps=20_000)


def test_a_program_that_declares_nothing_flexible_keeps_its_own_co():
    text = ":- coinductive p/0. p :- p. co(acme). co(p) :- fail."
    assert answers(text, "p, co(X)") == ["X = acme"]


def test_a_table_on_a_cycle_with_endless_finite_proofs_is_unknown():
    with pytest.raises(LimitReached, match="t/1 .* flexible goal"):
        answers(":- flexible f/1. :- table t/1. f(0). f(s(X)) :- t(X). t(X) :- f(X).", "t(X)")

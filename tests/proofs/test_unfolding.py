import pytest

from corepl.errors import LimitReached
from corepl.syntax.writer import format_term
from tests.support import make_program, query, shown, source

STREAMS = make_program(source("streams") + source("traps"))


def unfold(goal, rounds, **settings):
    unfolding = next(query(STREAMS, goal, **settings)).unfold(rounds)
    steps = [shown(step, names=unfolding.names) for step in unfolding.rounds]
    return shown(unfolding.values, names=unfolding.names), steps, unfolding.note


def test_each_round_has_a_finite_substitution():
    assert unfold("blink(X)", 2) == ("X = [0,1,0,1|X2]", ["X = [0,1|X1]", "X1 = [0,1|X2]"], "")


def test_a_parameter_stays_one_variable():
    assert unfold("copies(A,L)", 3)[0] == "L = [A,A,A|L3]"


def test_new_names_clash_with_none_of_the_query():
    assert unfold("zeros(X), X1 = a", 1)[0] == "X = [0|X1_2], X1 = a"


def test_identical_goals_merge():
    assert unfold("twice(X)", 40)[0] == f"X = {'s(' * 40}X40{')' * 40}"


def test_a_huge_prefix_is_refused():
    with pytest.raises(LimitReached, match="40 rounds are too large"):
        unfold("tree(T)", 40)


def test_replay_shows_less_than_an_overshooting_answer():
    assert unfold("wild(Y,s(X))", 3, mode="naive")[0] == "X = s(s(X3))"


@pytest.mark.parametrize(
    "goal, prefix, why",
    [
        ("X = f(X)", "X = f(f(X2))", "the query supplies"),
        ("X = f(Y), Y = g(X,Z)", "X = f(g(f(g(X2,Z)),Z)), Y = g(f(g(f(g(X2,Z)),Z)),Z)", "the query supplies"),
        ("late(X)", "X = s(s(X2))", "occurs check"),
        ("zeros(X), cyclic_term(X)", "X = [0,0|X2]", "cannot be replayed"),
    ],
)
def test_equations_are_unrolled_where_replay_cannot_show_the_term(goal, prefix, why):
    text, _, note = unfold(goal, 2, occurs="off")
    assert text == prefix and why in note


def test_a_finite_answer_is_its_own_prefix():
    assert unfold("nat(X)", 3)[:2] == ("X = 0", [])


def flatten(tree):
    stack, rows = tree.roots[::-1], []
    while stack:
        node = stack.pop()
        rows.append((node.number, format_term(node.goal, names=tree.names), node.step, node.target))
        stack += node.children[::-1]
    return rows


def test_the_proof_has_numbered_back_edges_and_kinds_of_step():
    assert flatten(next(query(STREAMS, "bits([1|X])")).proof()) == [
        (1, "bits([1|X])", "rewriting", None),
        (2, "bit(1)", "rewriting", None),
        (3, "bits(X)", "loop", 1),
    ]


@pytest.mark.parametrize("mode", ["cos", "s"])
def test_a_finite_proof_shows_its_built_ins_and_no_control(mode):
    program = "p(X,Y) :- ( X > 1 -> q(Y) ; fail ), Z is X + 1, call(r, Z). q(a). r(_)."
    assert [row[1:3] for row in flatten(next(query(program, "p(2,Y)", mode=mode)).proof())] == [
        ("p(2,a)", "rewriting"),
        ("2>1", "built-in"),
        ("q(a)", "substitution"),
        ("3 is 2+1", "built-in"),
        ("r(3)", "rewriting"),
    ]


def test_an_answer_keeps_its_proof_after_the_search_goes_on():
    earlier, *_ = list(query("", "between(1,3,X), atom_length(abc,Y)"))
    assert [row[1] for row in flatten(earlier.proof())] == ["between(1,3,1)", "atom_length(abc,3)"]


def test_a_long_finite_proof_is_not_kept_and_says_so():
    with pytest.raises(LimitReached, match="proof_steps"):
        next(query("", "numlist(1,50,L), maplist(integer,L)", proof_steps=20)).proof()


@pytest.mark.parametrize(
    "program, goal, prefix",
    [
        ("any([Item|T]) :- any(T).", "any(L)", "L = [Item1,Item2|L2]"),
        ("any([_|T]) :- any(T).", "any(L)", "L = [V1,V2|L2]"),
        ("rows([Row|T]) :- z(Row), rows(T). z([0|Zs]) :- z(Zs).", "rows(L)", "L = [[0,0|Zs2],[0|Zs2_2]|L2]"),
        ("t(n(L,R)) :- t(L), t(R).", "t(T)", "T = n(n(L2,R2),n(L2_2,R2_2))"),
    ],
)
def test_elements_are_named_as_in_their_clause(program, goal, prefix):
    unfolding = next(query(program, goal)).unfold(2)
    assert shown(unfolding.values, names=unfolding.names) == prefix

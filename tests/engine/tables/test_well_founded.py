"""The well-founded semantics of ``:- table``, and what may be done with an undefined result."""

import json
import pickle
from functools import cache
from random import Random

import pytest

import corepl
from corepl import LimitReached, Session
from corepl.engine.tables.well_founded import Model, Rule
from tests.engine.tables import normal_programs as programs
from tests.shell import driver
from tests.support import make_program, query

GAME = corepl.samples()["game"]
PROGRAM = r"""
:- table u/0, t/0, f/0, a/0, b/0, some/1, plain/1, every/1, spared/0, careful/0, late/0.
:- table least(min), worst(min), turn/1, knot/0, loose/0.
:- dynamic seen/0.
u :- tnot(u).
t :- tnot(f).
f :- tnot(t), f.
a :- b.  a :- tnot(t).  b :- a.  b :- u, a.
some(1) :- u.  some(2).  some(3) :- tnot(some(2)).
arc(1, 2).  arc(2, 1).  arc(2, 3).  arc(4, 4).
plain(X) :- arc(X, Y), loses(Y).
loses(X) :- \+ plain(X).
every(X) :- \+ forall(arc(X, Y), every(Y)).
spared :- u, !.  spared.
careful :- tnot(late), _ is 1 // 0.  late :- careful.  late.
least(1).  least(2) :- u.
worst(2).  worst(1) :- u.
turn([go|T]) :- tnot(turn(T)).
knot :- \+ \+ loose.  loose :- knot.  loose :- t.
:- table thrown/0.
thrown :- catch((tnot(thrown), throw(x)), x, true).
:- table waited/1, never/0, tossed/1, hasty/0, hastier/0.
waited(X) :- member(Y, [1, 2, 3]), ( never -> fail ; Y > 1, X = Y ).
never :- waited(_), fail.
:- table woken/1.
woken(X) :- freeze(Y, tnot(woken(9))), dif(Y, 2), freeze(Y, X = Y), member(Y, [1, 2, 3]).
woken(9) :- woken(_), fail.
tossed(2) :- catch(\+ ( tossed(_) ; throw(x) ), x, true).  tossed(1).
hasty :- u, !.  hasty :- throw(x).
hastier :- tnot(hastier), !.  hastier :- throw(x).
all_some :- forall(member(X, [1, 3]), some(X)).
no_way :- u, !, fail.
neither :- ( u -> fail ; f ).
cut :- u, !, fail.  cut.
branch :- u, ( true, ! ; true ), fail.  branch.
:- coinductive lasts/0, either/0, ring/1.
lasts :- u, lasts.
either :- u, either.  either :- either.
ring(N) :- ( N =:= 2 -> tnot(u) ; true ), M is (N + 1) mod 3, ring(M).
:- flexible bounded/0.
bounded :- bounded.
co(bounded) :- u.
"""


@cache
def program():
    return make_program(PROGRAM)


def outcome(goal, **settings):
    try:
        return "true" if list(query(program(), goal, **settings)) else "false"
    except LimitReached as limit:
        assert limit.limit == "negation"
        return "undefined" if limit.undefined else "unknown"


OUTCOMES = {
    "true": [
        *("t", "tnot(a)", "plain(2)", "every(2)", "spared", "knot", "u ; true", "some(_)", "once(some(_))"),
        *("tnot(arc(3, _))", r"\+ (u, fail)", "forall(some(X), X < 3)", "least(1)", "tnot(least(2))"),
        *("call_delays(t, true)", "call_delays((t, u, tnot(some(1))), (u, tnot(some(1))))"),
        *("call_residual_program(u, [(u :- tnot(u))])", "call_delays(u, _), assertz(seen)"),
        *("findall(X-D, call_delays(some(X), D), [2-true, 1-some(1)])", "turn([go,stop])"),
        *("dif(X, 2), dif(X, 1), tnot(some(X))", "setof(X, waited(X), [2, 3])"),
        *("dif(X, 1), (true ; u)", "dif(X, 1), (u ; true)", "setof(X, woken(X), [1, 3])"),
    ],
    "false": ["f", "a", "b", "some(3)", "tnot(some(_))", "plain(1)", "every(1)", "careful", "u, fail"],
    "undefined": [
        *("u", "undefined", "tnot(u)", "tnot(undefined)", r"\+ u", r"\+ \+ u", "not(u)", "not_exists(u)"),
        *("plain(4)", "every(4)", "catch(u, _, true)", "forall(some(X), X > 1)", "u, (t -> true)"),
        *("freeze(X, u), X = 1", "maplist(some, [2, 1])", "( u -> fail ; true )"),
        "call_with_depth_limit(u, 9, _)",
    ],
    "unknown": [
        *("thrown", "cut", "branch", "( u *-> true ; true )"),
        *("( u -> true ; true )", "findall(x, u, _)"),
        *("aggregate_all(count, u, _)", "setof(X, some(X), _)", "( u, assertz(seen), fail ; seen )"),
        *("catch((u, throw(x)), x, true)", "with_output_to(atom(_), (u, write(x), fail ; true))", "worst(_)"),
        *("call_nth(some(_), 2)", "format(atom(_), '~@', [u])"),
        *("tossed(_)", "catch(hasty, x, true)", "catch(hastier, x, true)"),
        *(r"catch(\+ (u ; throw(x)), x, true)", r"\+ (u ; assertz(seen), fail)"),
    ],
}


@pytest.mark.parametrize("mode", ["cos", "sld", "s"])
@pytest.mark.parametrize("expected", OUTCOMES)
def test_an_undefined_result_never_turns_definite(expected, mode):
    found = {goal: outcome(goal, mode=mode) for goal in OUTCOMES[expected]}
    assert not {goal: result for goal, result in found.items() if result != expected}


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("once(u)", "undefined"),
        ("lasts", "undefined"),
        (r"\+ lasts", "undefined"),
        ("either", "true"),
        ("either, format(atom(_), '', [])", "true"),
        ("ring(0)", "undefined"),
        ("bounded", "unknown"),
        ("L = [go|L], turn(L)", "undefined"),
        ("L = [go,stop|L], turn(L)", "true"),
    ],
)
def test_with_loops_and_circular_terms(goal, expected, table_after):
    assert outcome(goal, occurs="off") == expected
    table_after(0)
    assert outcome(goal, occurs="off") == expected


def test_undefined_as_a_closure_in_a_program_with_no_table():
    assert len(list(query("run(G) :- G.  p :- run(true).  p :- run(undefined).", "p"))) == 1


@pytest.mark.parametrize(("goal", "cause"), [("all_some", "some(3)"), ("no_way", "fail"), ("neither", "f")])
def test_why_blames_no_undefined_goal(goal, cause):
    session = Session()
    session.consult_text(PROGRAM)
    answers = session.query(goal)
    assert list(answers) == []
    assert [step.goal for step in answers.why()][:2] == [goal, cause]


def test_a_directive_and_a_unit_test_neither_succeed_nor_fail():
    with pytest.raises(corepl.LoadError, match="undefined in the well-founded model"):
        Session().consult_text(":- undefined.")
    text = ":- begin_tests(w).\ntest(a) :- undefined.\ntest(b, fail) :- undefined.\n:- end_tests(w).\n"
    shown = driver.piped(f"{text}run_tests.\n")
    assert driver.words(shown).count("undefined in the well-founded model") == 2


def test_true_answers_come_first_and_then_the_undefined_ones():
    session = Session()
    session.consult(GAME)
    answers = session.query("member(X, [mill, gate, yard, pond]), win(X)")
    first = next(answers)
    assert (str(first["X"]), first.verdict.name) == ("gate", "finite") and first.proof() and answers.pending
    with pytest.raises(LimitReached) as raised:
        next(answers)
    limit = pickle.loads(pickle.dumps(raised.value))
    assert [each.equations() for each in limit.undefined] == [{"X": "mill"}, {"X": "pond"}]
    assert limit.residual == ["win(mill) :- tnot(win(pond)).", "win(pond) :- tnot(win(mill))."]


def test_json_tells_undefined_from_a_limit():
    run = driver.corepl(GAME, "--json", "-g", "win(mill)")
    end = json.loads(run.out)
    assert (run.status, end["status"], end["undefined"], len(end["residual"])) == (3, "limit", [{}], 2)
    assert "undefined" not in json.loads(driver.corepl(GAME, "--json", "-g", "findall(P, win(P), _)").out)


@pytest.mark.parametrize(
    ("goal", "chain", "note"),
    [
        ("win(yard)", ["win(yard)", "tnot(win(gate))"], "for every other choice: tnot(win(barn))"),
        ("win(mill), win(well)", ["win(well)", "move(well,_A)"], "no clause fits"),
        ("win(well), win(mill)", ["win(well)", "move(well,_A)"], "no clause fits"),
    ],
)
def test_why_a_position_is_lost(goal, chain, note):
    session = Session()
    session.consult(GAME)
    answers = session.query(goal)
    assert list(answers) == []
    steps = answers.why()
    assert [step.goal for step in steps] == chain and steps[-1].note.endswith(note)


def test_the_model_of_a_ground_program_is_the_alternating_fixed_point():
    for random in map(Random, range(300)):
        atoms = [(f"p{number}",) for number in range(12)]
        rules = [
            programs.Rule(
                head, [(random.random() < 0.7, a) for a in random.sample(atoms, random.randint(1, 2))]
            )
            for head in random.choices(atoms, k=22)
        ]
        true, possible = programs.well_founded(rules)
        signed = [(head, [a for s, a in body if s], [a for s, a in body if not s]) for head, body in rules]
        truth = Model([Rule(*each) for each in signed]).truth
        for head, _ in rules:
            assert truth.get(head) == (head in true or (None if head in possible else False))


@pytest.mark.parametrize("first", range(0, 80, 40))
def test_seeded_programs_agree_with_the_alternating_fixed_point(first):
    assert all(map(sum, zip(*map(programs.check, range(first, first + 40)), strict=True)))


def test_seeded_programs_agree_with_swi_prolog():
    for seed, expected in zip(programs.RECORDED_SEEDS, programs.RECORDED.read_text().split(), strict=True):
        arities, rules = programs.generate(Random(seed))
        atoms = programs.ground_atoms(arities)
        true, undefined = programs.in_one_query(make_program(programs.source(arities, rules)), atoms)
        assert "".join("t" if a in true else "u" if a in undefined else "f" for a in atoms) == expected, seed

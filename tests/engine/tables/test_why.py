import pytest

import corepl

MODEL = """:- coinductive never_stuck/1, safe/1, mapped/1, count/2.
never_stuck(S) :- moves(S, [M|Ms]), all([M|Ms]).
all([]).
all([T|Ts]) :- never_stuck(T), all(Ts).
safe(S) :- \\+ moves(S, []), forall((moves(S, Ts), member(T, Ts)), safe(T)).
mapped(S) :- moves(S, [T|Ts]), maplist(mapped, [T|Ts]).
moves(a, [a, b, d]). moves(b, [c]). moves(c, [d]). moves(d, []). moves(e, [e]).
:- inductive stops/1.
stops(S) :- moves(S, []).
stops(S) :- moves(S, [T|_]), stops(T).
size(N) :- ( N > 5 -> N < 7 ; N =:= 1 ).
picky(a) :- !, fail.
picky(X) :- never_stuck(X).
counted :- flag(runs, N, N + 1), N > 0.
twin(X, f(X)).
count(N, [N|T]) :- M is N + 1, count(M, T).
guarded(N) :- size(N), _ is 1 / N.
loud(N) :- size(N), assertz(seen(N)).
"""


def why(goal):
    session = corepl.Session()
    session.consult_text(MODEL)
    answers = session.query(goal)
    assert list(answers) == []
    return answers.why()


def test_the_chain_is_the_short_path_to_the_dead_end():
    steps = why("never_stuck(a)")
    states = [(step.goal, step.place.line) for step in steps if step.goal.startswith("never_stuck")]
    assert states == [("never_stuck(a)", 2), ("never_stuck(d)", 2)]
    assert steps[-1] == ("moves(d,[_A|_B])", None, "no clause fits")


@pytest.mark.parametrize(
    ("goal", "chain", "note"),
    [
        ("safe(a)", ["safe(a)", "safe(d)", "\\+moves(d,[])"], "negated goal holds"),
        ("mapped(a)", ["mapped(a)", "mapped(d)", "moves(d,[_A|_B])"], "no clause fits"),
        ("stops(e)", ["stops(e)", "stops(e)"], "already on this chain"),
        ("size(9)", ["size(9)", "9<7"], "fails"),
        ("size(2)", ["size(2)", "2=:=1"], "fails"),
        ("guarded(0)", ["guarded(0)", "size(0)", "0=:=1"], "fails"),
        ("loud(0)", ["loud(0)", "size(0)", "0=:=1"], "fails"),
        ("forall(member(X, [1, 0, a]), X > 0)", ["0>0"], "fails"),
        ("count(1, L), nth1(7, L, X), size(X)", ["size(7)", "7<7"], "fails"),
        ("picky(a)", ["picky(a)", "fail"], "fails"),
        ("member(X, [a, b]), moves(X, [c]), moves(X, [])", ["moves(b,[])"], "no clause fits"),
        ("counted", ["counted", "flag(runs,_A,_A+1)"], "side effect"),
        ("twin(X, X)", ["twin(_A,_A)"], "circular term"),
    ],
)
def test_each_way_to_fail(goal, chain, note):
    steps = why(goal)
    assert [step.goal for step in steps] == chain and note in steps[-1].note


def test_output_is_not_written_again(capsys):
    assert why("write(hello), size(9)")[0].goal == "size(9)"
    assert capsys.readouterr().out == "hello"

import copy
import pickle
import shutil
from itertools import islice

import pytest

import corepl
from corepl import Session, Term
from tests.support import source


def loaded(text, **settings):
    session = Session(**settings)
    session.consult_text(text)
    return session


def thawed(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize(
    "program, goal, holds, calm",
    [
        ("checks", "route(p,s,x)", "inductively", False),
        ("checks", "alike(a,b)", "coinductively", True),
        ("checks", "alike_all(a,b)", "coinductively", True),
        ("checks", "findall(_W, live_weight(_W), L)", "coinductively", True),
        ("checks", "run(a,X)", "coinductively", False),
        ("knots", "good", "coinductively", True),
        ("knots", "ring(3,L)", "coinductively", False),
        ("traps", "bad(X)", "coinductively", False),
        ("traps", "hidden(X)", "coinductively", False),
        ("traps", "\\+ \\+ omega(_)", "coinductively", False),
    ],
)
def test_whether_it_holds_and_whether_it_is_computed_are_two_questions(program, goal, holds, calm):
    answer = next(loaded(source(program)).query(goal))
    assert (answer.holds, answer.verdict.calm) == (holds, calm)


@pytest.mark.parametrize(
    "goal, text, verdict",
    [
        ("X = f(_Y), dif(_Y, a)", "X = f(_Y), dif(_Y,a)", "finite"),
        ("length(L, 1), maplist(dif(a), L)", "L = [_A], dif(_A,a)", "finite"),
        ("freeze(X, (Y = 1 ; Y = 2))", "freeze(X,(Y=1;Y=2))", "unverified"),
        ("_C = [a|_C], dif(X, _C)", "_C = [a|_C], dif(X,_C)", "coinductive"),
    ],
)
def test_open_goals_read_back_with_the_equations(goal, text, verdict):
    session = Session(occurs="off")
    answer = next(session.query(goal))
    assert (str(answer), answer.verdict.name) == (text, verdict)
    assert text.endswith(answer.open[0]) and len(next(session.query(text)).open) == 1


def test_a_limit_is_raised_again():
    answers = loaded("p(1). p(_) :- spin(0). spin(N) :- !, M is N + 1, spin(M).", steps=3000).query("p(X)")
    assert next(answers)["X"] == 1
    for _ in range(2):
        with pytest.raises(corepl.LimitReached):
            list(answers)
        assert answers.pending


def test_an_interrupt_is_raised_again():
    def interrupt(inferences):
        raise KeyboardInterrupt

    answers = Session(on_progress=interrupt).query("repeat, fail")
    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            list(answers)
        assert answers.pending


def test_closing_runs_the_cleanups_and_claims_no_end():
    session = Session()
    answers = session.query("call_cleanup(member(X, [1,2]), assertz(cleaned))")
    next(answers)
    answers.close()
    assert session.defines("cleaned", 0)
    with pytest.raises(corepl.UsageError, match="closed"):
        next(answers)


def test_a_pickled_answer_keeps_its_verdict_proof_and_unfolding():
    answer = next(loaded(source("checks")).query("run(a,X), ( X = [A|_] -> true ; fail ), dif(B,A)"))
    for twin in (thawed(answer), copy.deepcopy(answer), thawed(thawed(answer))):
        assert (str(twin), twin.verdict, twin.holds) == (str(answer), answer.verdict, "coinductively")
        assert list(islice(twin["X"].elements(), 3)) == ["a", "b", "a"]
        assert str(thawed(twin.unfold(2))) == str(answer.unfold(2))
        assert repr(list(thawed(twin.proof())[0].walk())) == repr(list(answer.proof()[0].walk()))


def test_deep_shared_and_circular_values_are_pickled():
    session = loaded("deep(0,z) :- !. deep(N,f(T,T)) :- M is N - 1, deep(M,T).", occurs="off")
    answer = next(session.query("deep(5000,T), numlist(1,5000,_N), append(_N,L,L)"))
    twin, term = thawed((answer, answer["L"]))
    assert twin["T"] == answer["T"] and term == twin["L"] == answer["L"] and term.is_circular
    assert len(thawed(answer.graph())) == len(answer.graph())


def test_an_error_with_a_deep_term_is_pickled():
    error = pytest.raises(corepl.PrologError, list, Session().query("numlist(1,5000,L), throw(L)")).value
    for twin in (thawed(error), copy.deepcopy(error)):
        assert str(twin) == str(error) and Term.thrown(twin) == Term.thrown(error)


def test_terms_of_one_pickle_share_their_variables():
    variable = Term.variable()
    left, right = thawed([Term.compound("f", variable), Term([variable, Term.string("s")])])
    assert left.args[0] == right.args[0] != variable and str(right) == '[_A,"s"]'


def test_an_observation_is_pickled():
    observation = loaded(source("irregular")).observe("count(1,X)", 3)
    assert str(thawed(observation)) == str(copy.deepcopy(observation)) == "X = [1,2,3|X3]"


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_proofs_and_graphs_draw_themselves(monkeypatch):
    answer = next(loaded("p(['<b>'|T]) :- p(T).").query("p(X)"))
    proof = answer.proof()
    assert isinstance(proof, list) and "productive" in proof._repr_svg_()
    for picture in (proof._repr_svg_(), proof[0]._repr_svg_(), answer.graph()._repr_svg_()):
        assert "<svg" in picture and "&lt;b&gt;" in picture and "<b>" not in picture
    monkeypatch.setenv("PATH", "")
    assert proof._repr_svg_() is None


def test_an_answer_with_a_resting_producer_goes_on_after_pickling():
    answer = next(loaded(source("lazy"), depth=2000).query("count(1,X)"))
    assert list(islice(answer["X"].elements(), 10))[-1] == 10
    for twin in (thawed(answer), copy.deepcopy(answer)):
        assert (str(twin), twin.verdict, twin.lemma) == (str(answer), answer.verdict, answer.lemma)
        assert list(islice(thawed(twin["X"]).elements(), 20))[-1] == 20

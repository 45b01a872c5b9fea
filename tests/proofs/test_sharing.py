"""Proofs that come from tables, templates, hooks and coclauses."""

import pickle

import pytest

from corepl import Session
from tests.benchmarks import models
from tests.support import source


def first(text, goal, **settings):
    session = Session(**settings)
    session.consult_text(text)
    return next(session.query(goal))


def steps_of(answer):
    return [step for root in answer.proof() for step in root.walk()]


def automata(size):
    return models.AUTOMATA + models.automaton(size, "s") + models.automaton(size, "t")


def test_each_goal_is_shown_once_and_then_referred_to():
    answer = first(automata(40), "same(s0,t0,Why)")
    steps = steps_of(answer)
    proved = {step.number: step.goal.args[:2] for step in steps if step.children}
    shared = [step for step in steps if step.kind == "shared"]
    assert answer.verdict.name == "productive" and len(proved) == len(set(proved.values())) == 40
    assert shared and all(proved[step.target] == step.goal.args[:2] for step in shared)


def test_a_round_takes_each_shared_step_once():
    answer = pickle.loads(pickle.dumps(first(automata(40), "same(s0,t0,Why)")))
    sizes = [len(answer.unfold(rounds).graph()) for rounds in (1, 2, 6)]
    assert sizes[0] < sizes[1] < sizes[2] < 6 * 3 * 40 and not answer.unfold(6)["Why"].is_circular


@pytest.mark.parametrize(
    "test, verdict", [("F >= 0", "productive"), ("\\+ \\+ A = both(_,_,_)", "unverified")]
)
def test_built_ins_are_judged_in_a_proof_with_sharing(test, verdict):
    text = automata(40).replace("state(Q, F, Q0, Q1),", "state(Q, F, Q0, Q1), F >= 0,")
    assert first(text, f"same(s0,t0,both(F,A,_)), {test}").verdict.name == verdict


TEMPLATES = """
:- coinductive pass(+,+,-), grow(+,-), tail(+,-).
link(a,b). link(b,a).
pass(S, [S|P], K) :- link(S, T), pass(T, P, K).
grow([a|P], N) :- grow(P, s(N)).
tail([a|P], [b|Q]) :- tail(P, Q).
"""


@pytest.mark.parametrize(
    "text, goal, verdict",
    [
        (TEMPLATES, "pass(a,P,k)", "productive"),
        (TEMPLATES, "grow(P,0)", "unverified"),
        (TEMPLATES, "tail(P,Q)", "unverified"),
        (source("hooks"), "climb(a,P,0)", "unverified"),
        ("z([0|T]) :- z(T). coinductive_success_hook(z(_)).", "z(X)", "productive"),
        (":- flexible z/1. z([0|T]) :- z(T). co(z(_)).", "z(X)", "productive"),
        (source("coclauses"), "all_small([1|T]), T = [_|_]", "unverified"),
        (
            source("tabled") + ":- coinductive w/2. w(S,[T|R]) :- cheapest(S,T,4), w(S,R).",
            "w(a,X)",
            "productive",
        ),
        (source("tabled") + ":- coinductive w/2. w(S,[S|R]) :- path(S,c), w(S,R).", "w(a,X)", "productive"),
    ],
    ids=lambda value: value[:20],
)
def test_only_what_resolution_computes_is_productive(text, goal, verdict):
    assert first(text, goal).verdict.name == verdict


def test_a_tabled_answer_is_a_leaf():
    assert [step.kind for step in steps_of(first(source("tabled"), "path(a,c)"))] == ["tabled"]

"""Only what changed is analysed again, and the result is that of a fresh analysis."""

import random
import subprocess
import sys
from pathlib import Path

from corepl.analysis.report import Analyser
from corepl.program.clause import Clause
from corepl.program.database import split_clause
from tests.analysis.soundness import SIGNATURES, random_clause
from tests.support import make_program, source, term

LAYERS = "top(X) :- mid(X).\nmid(X) :- low(X).\nlow(s(X)) :- low(X).\nother([_|T]) :- other(T).\n"


def add(program, text):
    program.add(Clause(*split_clause(term(text))))


def analysed_after(*clauses):
    program, analyser = make_program(LAYERS), Analyser()
    analyser.report(program, full=True)
    for clause in clauses:
        add(program, clause)
    result = analyser.report(program, full=True)
    return sorted(name for name, _ in analyser.analysed), result.productive


def test_nothing_is_analysed_twice():
    assert analysed_after() == ([], "yes")


def test_a_fact_changes_nothing():
    assert analysed_after("low(0)") == ([], "yes")


def test_callers_are_left_alone_while_a_callee_stays_productive():
    assert analysed_after("low(t(X)) :- low(X)") == (["low"], "yes")


def test_callers_follow_a_callee_that_stops_being_productive():
    assert analysed_after("low(a) :- low(a)") == (["low", "mid", "top"], "no")


def test_defining_a_meta_call_stops_it_being_looked_through():
    program, analyser = make_program("p(X) :- ignore(p(X))."), Analyser()
    assert analyser.report(program, full=False).productive == "no"
    add(program, "ignore(_)")
    assert analyser.report(program, full=False).productive == "yes"


def test_a_caller_follows_the_goal_that_it_passes_on():
    program, analyser = make_program("p :- twice(q).\ntwice(G) :- G, G.\nq."), Analyser()
    assert analyser.report(program, full=False).predicates[0].productive == "yes"
    analyser.report(program, full=False)
    assert not analyser.analysed
    add(program, "q :- q")
    assert analyser.report(program, full=False).predicates[0].productive == "unknown"


def test_the_full_budget_takes_up_what_a_load_left_open_and_its_result_is_kept():
    text = "hop(s(s(s(N))), M) :- hop(N, s(s(s(M)))).\nhop(z, s(M)) :- hop(s(s(M)), z).\n"
    program, analyser = make_program(text), Analyser()
    statuses = [analyser.report(program, full=full).productive for full in (False, True, False)]
    assert statuses == ["unknown", "yes", "yes"]
    assert not analyser.analysed


def test_reports_after_random_changes_are_those_of_a_new_analyser():
    rng = random.Random(4)
    predicates = [(name, 1) for name in "pqrst"]
    program, analyser = make_program(""), Analyser()
    for _ in range(80):
        if rng.random() < 0.3:
            program.forget(rng.choice(predicates))
        else:
            add(program, random_clause(rng, SIGNATURES[1], predicates))
        kept, fresh = (each.report(program, full=True) for each in (analyser, Analyser()))
        assert [(row.name, row.productive, row.kind, row.caveats) for row in kept.predicates] == [
            (row.name, row.productive, row.kind, row.caveats) for row in fresh.predicates
        ]


def test_an_ordinary_program_imports_no_costly_technique():
    script = (
        "import sys; from corepl.analysis.report import Analyser; from tests.support import make_program;"
        "Analyser().report(make_program(sys.stdin.read()), full=True); print(*sys.modules)"
    )
    text, root = source("streams") + source("traps"), Path(__file__).parents[2]
    modules = subprocess.check_output([sys.executable, "-c", script], input=text, text=True, cwd=root).split()
    assert "corepl.analysis.looping.loops" in modules
    assert not {f"corepl.analysis.{name}" for name in ("weights", "constraints", "families")} & set(modules)

"""plunit. The outcomes in CASES are those of SWI-Prolog 9.0.4, but for the ones in OURS."""

from pathlib import Path

import pytest

from corepl import Console, PrologError, Session
from corepl.cli import run as command

PROGRAM = """
:- coinductive zeros/1.
:- dynamic log/1.
zeros([0|T]) :- zeros(T).
helper(program).
uses_helper(X) :- helper(X).
boom(X) :- X is foo + 1.
spin(N) :- M is N + 1, spin(M).
:- coinductive count/2.
count(N, [N|T]) :- M is N + 1, count(M, T).
"""
HELPERS = """
:- dynamic seen/1.
helper(unit).
append(mine, _, _).
two(1). two(2).
run(G) :- call(G).
greeting --> [hi], {helper(unit)}.
"""
CASES = [
    ("true", "true", "passed"),
    ("true", "fail", "failed\n    expected: true\n    got:      false"),
    ("fail", "fail", "passed"),
    ("fail", "X = f(1), nonvar(X)", "succeeded\n    expected: false\n    got:      X = f(1)"),
    ("X == 2", "X = 2", "passed"),
    ("true(X == 3)", "X = 2", "wrong answer\n    expected: 3\n    got:      2"),
    ("[true(X > 3)]", "X = 2", "expected: X>3\n    got:      X = 2"),
    ("X == 2", "two(X)", "got:      1"),
    ("X =@= f(_)", "X = f(_)", "passed"),
    ("throws(a)", "throw(a)", "passed"),
    ("throws(f(a))", "throw(f(_))", "expected: throws(f(a))\n    got:      f(_"),
    ("throws(a)", "fail", "expected: throws(a)\n    got:      false"),
    ("error(type_error(evaluable, _))", "boom(_)", "passed"),
    ("[]", "boom(_)", "(raised in boom/1 at text:7)"),
    ("[]", "assertion(1 =:= 2)", "the assertion"),
    ("[]", "catch(assertion(1 =:= 2), _, true)", "has an assertion that failed\n    goal:     1=:=2"),
    ("throws(_)", "assertion(fail)", "has an assertion that failed"),
    ("forall(dif(X, 1))", "X = 1", "1 failed"),
    ("cleanup(close(S))", "open_string(a, S)", "passed"),
    ("all(X == [1, 2])", "two(X)", "passed"),
    ("all(X =:= [1.0, 1 + 1])", "two(X)", "passed"),
    ("all(X == [])", "two(X), X > 2", "passed"),
    ("all(X == [2, 1])", "two(X)", "expected: [2,1]\n    got:      [1,2]"),
    ("set(X == [2, 1])", "member(X, [1, 2, 1])", "passed"),
    ("set(X == [1])", "two(X)", "got:      [1,2]"),
    ("[]", "two(_)", "1 left a choice point without the option nondet: u:t\n% 1 test: 1 passed"),
    ("nondet", "two(_)", "passed"),
    ("condition(fail)", "fail", "1 skipped"),
    ("[condition(X = 1), X == 1]", "true", "passed"),
    ("blocked('not yet')", "fail", "is blocked: not yet"),
    ("fixme(later)", "fail", "is marked fixme: later; it failed"),
    ("[forall(member(X-Y, [1-2, 2-5])), Z == Y]", "Z is 2 * X", "u:t (X = 2, Y = 5) gave a wrong answer"),
    ("[setup((X = 1, b_setval(k, v))), X-Y == 1-v]", "b_getval(k, Y)", "passed"),
    ("[]", "helper(unit), uses_helper(program), user:helper(program), plunit_u:helper(unit)", "passed"),
    ("X == [unit]", "findall(Z, helper(Z), X), run(helper(unit)), G = helper, maplist(G, X)", "passed"),
    ("[]", "maplist([X]>>helper(X), [unit]), phrase((greeting, [a]), [hi, a]), append(mine, 1, 2)", "passed"),
]
OURS = [
    ("false", "fail", "passed"),
    ("verdict(productive)", "zeros(_)", "1 passed"),
    (
        "verdict([finite, coinductive])",
        "zeros(_)",
        "expected: finite or coinductive\n    got:      productive",
    ),
    ("X == [1]", "zeros(X)", "got:      Term = [0|Term]"),
    ("[]", "X = [0|X]", "the option sto(rational_trees) turns it off"),
    ("fail", "X = [0|X]", "1 passed where the occurs check refused a unification: u:t"),
    ("sto(rational_trees)", "X = [0|X]", "passed"),
    ("all(X == [1])", "between(1, inf, X)", "11,12|...]"),
    ("fail", "spin(0)", "1 unknown"),
    ("throws(_)", "spin(0)", "1 unknown"),
    ("condition(spin(0))", "true", "the condition ended at a limit"),
    ("forall(repeat)", "true", "the generator ended at a limit"),
    ("[setup(count(0, X)), fail]", "X = [_, _, _, a|_]", "1 passed"),
    ("X = [_, _, _, a|_]", "count(0, X)", "gave a wrong answer"),
    ("[]", "halt", "u:t called halt(0)"),
    ("setup(halt(3))", "true", "the setup called halt(3)"),
    ("setup(fail)", "true", "the setup failed"),
    ("cleanup(boom(_))", "true", "the cleanup raised an exception"),
    ("[fail, X == 1]", "X = 1", "the options true and fail cannot both hold"),
    ("verdict(good)", "true", "the verdicts are finite, productive"),
]


class Report(Console):
    text = ""

    def write_error(self, text):
        self.text += text


def run(text, goal="run_tests"):
    report = Report()
    session = Session(console=report, steps=20_000)
    session.consult_text(text)
    return bool(list(session.query(goal))), report.text, session


def unit(tests, options="[]", name="u"):
    return f":- begin_tests({name}, {options}).\n{tests}\n:- end_tests({name}).\n"


@pytest.mark.parametrize(("options", "body", "said"), CASES + OURS)
def test_options(options, body, said):
    succeeded, report, _ = run(PROGRAM + unit(f"{HELPERS}test(t, {options}) :- {body}."))
    assert report == "% 1 test: 1 passed\n" if said == "passed" else said in report
    assert succeeded == any(word in said for word in ("passed", "skipped", "blocked", "fixme"))


def test_cleanups_run_after_a_limit_and_the_other_tests_go_on():
    tests = """
        test(a, [setup(assertz(log(a))), cleanup(retract(log(a)))]) :- spin(0).
        test(b, all(X == [unit])) :- log(X).
    """
    text = PROGRAM + unit(tests, "[setup(assertz(log(unit))), cleanup(assertz(log(done)))]")
    succeeded, report, session = run(text)
    assert (succeeded, report.splitlines()[-1]) == (False, "% 2 tests: 1 passed, 1 unknown")
    assert report.startswith("text:13:9: test u:a ended at a limit")
    assert [str(answer) for answer in session.query("log(X)")] == ["X = unit", "X = done"]


@pytest.mark.parametrize(
    ("options", "summary"),
    [("[blocked(why)]", "blocked"), ("[condition(fail)]", "skipped"), ("[setup(fail)]", "failed")],
)
def test_options_of_a_unit(options, summary):
    assert run(unit("test(a). test(b).", options))[1].endswith(f"% 2 tests: 2 {summary}\n")


def test_units_are_no_part_of_the_program():
    first = unit(":- dynamic n/1.\n:- assertz(n(1)).\nuser:log(shared).\ntest(a, all(X == [1])) :- n(X).")
    second = unit(":- coinductive n/1.\nn([1|T]) :- n(T).\ntest(a, verdict(productive)) :- n(_).", name="v")
    succeeded, _, session = run(PROGRAM + first + second, "run_tests, run_tests, log(shared)")
    assert succeeded
    assert [p.name for p in session.predicates()] == [p.name for p in run(PROGRAM, "true")[2].predicates()]


def test_choosing_tests():
    text = unit("test(a). test(b) :- fail. test(c(1)).") + unit("test(a).", name="v")
    assert run(text, "run_tests([u:[a, c(_)], v])")[:2] == (True, "% 3 tests: 3 passed\n")
    for choice in ("w", "u:d"):
        with pytest.raises(PrologError, match=f"there is no unit or test {choice}"):
            run(text, f"run_tests({choice})")


def test_units_go_with_their_source_and_stay_after_a_failed_load():
    _, _, session = run(unit("test(a) :- fail."), "true")
    with pytest.raises(Exception, match="has no `:- end_tests`"):
        session.consult_text(":- begin_tests(u).\ntest(a).")
    assert not list(session.query("run_tests"))
    session.unload("text")
    assert list(session.query("run_tests"))


@pytest.mark.parametrize("goal", ["run_tests", "load_test_files([]), run_tests"])
@pytest.mark.parametrize(("value", "status"), [(1, 0), (2, 1)])
def test_a_plt_file_and_the_exit_status(space, capsys, goal, value, status):
    Path("a.pl").write_text("p(1).")
    Path("a.plt").write_text(unit(f"test(p, X == {value}) :- p(X)."))
    assert command(["a.pl", "-g", goal]) == status
    assert ("a.plt:2:1: test u:p" in capsys.readouterr().err) == bool(status)

"""Every ``unknown`` names next steps. Each is read from the message and followed, and must get further."""

import ast
import json
import re
from pathlib import Path
from typing import NamedTuple

import pytest

import corepl
from corepl import LimitReached, Session
from tests.shell import driver

SMALL = {"steps": 20_000, "stage_work": 2_000, "depth": 200, "fair_work": 1_600}
PROGRAM = """
    from(N, [N|T]) :- M is N + 1, from(M, T).
    risky(N, [N|T]) :- N < 100000000, M is N + 1, risky(M, T).
    spin(N) :- ( N > 0 -> M is N - 1, spin(M) ; true ).
    nat(0).  nat(s(X)) :- nat(X).
    bits([0|T]) :- bits(T).  bits([1|T]) :- bits(T).
    ones([1|T]) :- ones(T).
    tree(node(L, R)) :- tree(L), tree(R).
    often(X) :- ones(X), between(1, 2000, _).
    edge(a, b).  edge(b, a).
    safe(S) :- ( S == c -> true ; forall(edge(S, T), safe(T)) ).
    to(X, Y) :- to(X, Z), ( edge(Z, Y) -> true ).  to(X, X).
    hold(N, L) :- ( N > 0 -> M is N - 1, numlist(1, 50000, K), hold(M, [K|L]) ; true ).
    nested(N) :- ( N > 0 -> M is N - 1, with_output_to(atom(_), nested(M)) ; true ).
    shared(N, T) :- ( N > 0 -> M is N - 1, T = f(S, S), shared(M, S) ; T = a ).
"""


class Case(NamedTuple):
    reason: str  # a pattern
    goal: str
    settings: dict = {}  # noqa: RUF012
    text: str = ""
    changed: dict = {}  # noqa: RUF012  (the goal or the text, after advice that only a reader can follow)


RING = ":- coinductive ring/1.  ring(N) :- M is (N + 1) mod 300, ring(M)."
JUMPS = "jumps(N, [X|T]) :- ( N * N > 10 ** 5 -> X = 0 ; X = N ), M is N + 1, jumps(M, T)."
SUMS = "sums([X,Y|T], [Z|U]) :- Z is X + Y, sums([Y|T], U)."
BELOW = "below(N, [X|T], S) :- ( X < N -> S = [X|U] ; S = U ), below(N, T, U)."
PICK = "pick(N, [X|T]) :- ( X = N ; X = a ), M is N + 1, pick(M, T)."
LATE = "late(N, V, [N|T]) :- ( N =:= 50 -> V = a ; true ), M is N + 1, late(M, V, T)."
WIN = "win(X) :- edge(X, Y), \\+ win(Y)."
LOST = "lost(X) :- findall(Y, (edge(X, Y), lost(Y)), L), length(L, 0)."
ABOVE = "win(X, Above) :- edge(X, Y), \\+ memberchk(Y, Above), \\+ win(Y, [X|Above])."
ABOVE += " lost(X, Above) :- \\+ memberchk(X, Above), findall(Y, (edge(X, Y), lost(Y, [X|Above])), [])."
LIAR = ":- table p/0.  p :- tnot(p)."
CASES = [
    Case("steps limit", "spin(30000)"),
    Case("steps limit", "from(0, X), member(a, X)"),
    Case("steps limit", "numlist(1, 9000, L), forall(between(1, 200, _), length(L, _))"),
    Case("timeout limit", "repeat, fail", {"timeout": 0.01, "steps": 10**9}),
    Case("memory limit", "hold(400, [])", {"memory": 1, "steps": 10**9}, changed={"goal": "hold(0, [])"}),
    Case("out of stack", "nested(3000)", {"steps": 10**6}, changed={"goal": "nested(3)"}),
    Case("depth limit", "ring(0)", text=RING),
    Case("depth limit", "from(0, X)", {"mode": "colp"}),
    Case("depth limit", "u(0)", text=":- inductive u/1.  u(N) :- M is (N + 1) mod 300, u(M), !."),
    Case("loop_work limit", "w(_)", {"loop_work": 300}, ":- inductive w/1.  w(X) :- w(f(X, _))."),
    Case("stages limit", "bits(X), ones(X)", {"stages": 1, "answers": 2}),
    Case("still had answers", "findall(X, bits(X), _)", {"mode": "colp"}),
    Case("no new answer.*stage_work limit", "bits(X), \\+ \\+ X = [_|_], var(X)"),
    Case("only repeated", "often(X)", {"steps": 10**6, "stage_work": 500, "answers": 2}),
    Case("circular guesses", "flag(n, _, 1), limit(3, nat(X)), X == s(s(0))"),
    Case("fair_work limit", "from(0, X)", {"mode": "s"}),
    Case("safe/1 calls itself", "safe(a)"),
    Case("safe/1 calls itself", "safe(a)", {"mode": "sld"}),
    Case("to/2 calls itself", "to(a, Y)"),
    Case("ones/1 calls itself", "write(a), ones(X)", {"mode": "sld"}),
    Case("through a negation", "win(a)", text=WIN, changed={"goal": "win(a, [])", "text": ABOVE}),
    Case("through findall", "lost(a)", text=LOST, changed={"goal": "lost(a, [])", "text": ABOVE}),
    Case("p/0 calls itself [^,]*$", "p", text="p :- \\+ q.  q :- \\+ p."),
    Case("goes on for ever", "risky(0, X)"),
    Case("depends on whether", "catch((risky(0, X), throw(a)), a, true)", changed={"goal": "risky(0, X)"}),
    Case(
        "which of several",
        "pick(0, X), X = [_,_|_], !, X = [_,a|_]",
        text=PICK,
        changed={"goal": "pick(0, X), X = [_,a|_]"},
    ),
    Case(
        "one solution",
        "aggregate_all(count, pick(0, _), N)",
        text=PICK,
        changed={"goal": "pick(0, X), take(2, X, L)"},
    ),
    Case(
        "one solution", "findall(X, pick(0, X), L)", text=PICK, changed={"goal": "pick(0, X), take(2, X, L)"}
    ),
    Case("may yet bind", "late(0, V, X), var(V)", text=LATE),
    Case("cells agree", "from(0, X), jumps(0, Y), X == Y", text=JUMPS),
    Case("cells agree", "from(0, X), jumps(0, X)", text=JUMPS),
    Case("own stream", "X = [0,1|T], sums(T, T)", text=SUMS, changed={"goal": "sums([0,1|T], T)"}),
    Case("own stream", "sums([0|T], T), take(2, T, _)", text=SUMS, changed={"goal": "sums([0,1|T], T)"}),
    Case(
        "below/3 has taken .* steps with no cell",
        "from(0, _X), below(3, _X, _Y), take(4, _Y, L)",
        {"steps": 100_000},
        BELOW,
        changed={"goal": "from(0, _X), below(3, _X, _Y), take(3, _Y, L)"},
    ),
    Case(
        "needs the whole",
        "from(0, X), length(X, N)",
        changed={"goal": "from(0, X), take(3, X, L), length(L, N)"},
    ),
    Case(
        "negations apart",
        "p",
        text=":- coinductive p/0.  p :- \\+ p.",
        changed={"text": ":- coinductive q/0.  p :- \\+ q.  q :- q."},
    ),
    Case(
        "still being found",
        "p",
        text=":- table p/0.  p :- findall(x, p, []).",
        changed={"text": ":- table q/0.  p :- findall(x, q, []).  q :- q."},
    ),
    Case("no limit will change", "p", text=LIAR, changed={"goal": "call_delays(p, Delays)"}),
    Case(
        "count of solutions depends",
        "findall(x, p, L)",
        text=LIAR,
        changed={"goal": "findall(Delays, call_delays(p, Delays), L)"},
    ),
    Case("no stream in any", "from(0, _)", {"observe": 3}, changed={"goal": "from(0, X)"}),
    Case(
        "text of this term",
        "shared(40, _T), write(_T)",
        changed={"goal": "shared(40, _T), write_term(_T, [max_depth(10)])"},
    ),
]


def outcome(case):
    """The limit that ends the case, or None."""
    settings = SMALL | case.settings
    cells, count = int(settings.pop("observe", 0)), settings.pop("answers", 1)
    session = Session(**settings)
    session.consult_text(PROGRAM)
    session.consult_text(case.text, "more")
    try:
        if cells:
            assert "[" in str(session.observe(case.goal, cells))
        else:
            list(zip(range(count), session.query(case.goal), strict=False))
    except LimitReached as limit:
        return limit
    return None


def following(case, step):
    """The case as a user would change it on reading the step."""
    changes = dict(re.findall(r"(?<!\S):(?:set )?(\w+) (\S+)", step))
    declarations = re.findall(r":- \w+ \w+/\d\.", step)
    assert changes or declarations or case.changed, step
    if not (changes or declarations) or step.startswith("call "):
        case = case._replace(**case.changed)
    return case._replace(settings=case.settings | changes, text="\n".join([*declarations, case.text]))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.goal)
def test_each_step_gets_further(case):
    limit = outcome(case)
    assert re.search(case.reason, limit.reason)
    steps = str(limit).removeprefix(limit.reason).split("; ")[1:]
    assert steps and tuple(steps) == limit.advice
    for step in steps:
        later = outcome(following(case, step))
        assert later is None or (step.startswith((":set", ":mode sld")) and later.reason != limit.reason), (
            step
        )


def answer(goal, **settings):
    session = Session(**settings)
    session.consult_text(PROGRAM)
    return next(session.query(goal))


def test_a_proof_that_was_not_kept_says_how_to_keep_it():
    with pytest.raises(LimitReached) as raised:
        answer("spin(900)", proof_steps=500, mode="sld").proof()
    name, value = re.search(r":set (\w+) (\d+)", raised.value.advice[0]).groups()
    assert answer("spin(900)", mode="sld", **{name: value}).proof()


def test_an_unfolding_that_is_too_large_names_one_that_is_not():
    tree = answer("tree(T)")
    with pytest.raises(LimitReached) as raised:
        tree.unfold(40)
    assert tree.unfold(int(re.search(r"ask for (\d+)", raised.value.advice[0])[1])).rounds


def test_a_stream_that_mode_cos_answers_says_so_first():
    assert outcome(Case("", "from(0, X)", {"mode": "colp"})).advice[0] == ":mode cos answers it"
    assert ":mode cos" not in str(outcome(Case("", "risky(0, X)", {"mode": "colp"})))


def test_trying_mode_cos_draws_no_random_number():
    def drawn_after(goal):
        answer("set_random(seed(1))")
        outcome(Case("", goal, {"mode": "sld"}))
        return answer("Y is random(1000000)")["Y"]

    assert drawn_after("_ is random(1000), ones(L)") == drawn_after("_ is random(1000)")


def test_json_gives_the_steps_as_flags_that_work(tmp_path):
    (path := tmp_path / "program.pl").write_text(PROGRAM)
    asked = (
        path,
        "--json",
        "-g",
        "from(0,X)",
        "--mode",
        "naive",
        "--set",
        "depth=50",
        "--set",
        "fair_work=800",
    )
    end = json.loads(driver.corepl(*asked).out)
    assert (end["status"], end["limit"]) == ("limit", "depth") and end["message"].endswith(end["advice"][-1])
    rows = [driver.corepl(*asked, *step.split()[:2]).out.splitlines()[0] for step in end["advice"]]
    assert [json.loads(row)["type"] for row in rows] == ["answer", "observation", "end"]


def test_a_declaration_can_be_typed_as_the_terminal_gives_it(tmp_path):
    (path := tmp_path / "program.pl").write_text(PROGRAM)
    declaration = re.search(r":- coinductive \S+", driver.words(driver.piped("safe(a).\n", path)))[0]
    assert "true." in driver.piped(f"{declaration}\nsafe(a).\n", path)


def test_no_limit_is_raised_without_advice():
    calls = [
        node.args
        for path in Path(corepl.__file__).parent.rglob("*.py")
        if "LimitReached" in (text := path.read_text(encoding="utf-8"))
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("LimitReached", "Standstill")
    ]
    bare = [ast.unparse(args[0]) for args in calls if not (args[2:] or isinstance(args[-1], ast.Starred))]
    assert calls and set(bare) <= {"'lemma'"} and LimitReached("lemma", "no proof").advice

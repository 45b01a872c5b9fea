"""What is said of a result besides its bindings, in text and in JSON."""

import re
import shlex
from pathlib import Path

import pytest

from corepl.cli import make_parser
from tests.shell.driver import ROOT, TRAPS, corepl, piped, words

LAZY = ROOT / "tests/programs/lazy.pl"
SAFE = ":- coinductive safe/1.\nsafe(S) :- next(S, T), safe(T).\nnext(a, b).\nnext(b, a).\nnext(c, d).\n"
MEM = "mem(X, [X|_]).\nmem(X, [_|T]) :- mem(X, T).\n"


def program(text):
    Path("a.pl").write_text(text)
    return "a.pl"


def test_a_declared_check_reads_calmly_and_a_trap_does_not():
    text = piped("safe(a).\n:answer\n:compare safe(a)\n", program(SAFE), "-q")
    assert re.match(r" +true\.? +% holds coinductively\n", text) and "NOT" not in text
    assert corepl("a.pl", "--json", "-g", "safe(a)").rows[0]["holds"] == "coinductively"
    assert piped("bad(X).\nlate(X).\n", TRAPS, "-q").count("NOT productive") == 2


@pytest.mark.parametrize(
    "goal", ["X = f(X)", "\\+ X = f(X)", "member(X, [a,f(X)])", "member(X, [f(X),a,b])", "repeat, X = f(X)"]
)
def test_a_refusal_by_the_occurs_check_is_said_once(goal):
    flags = ("-g", goal, "-n", "0", "--set", "steps=5000")
    assert words(corepl(*flags).out).count("--occurs off") == 1
    assert sum(len(row.get("notes", [])) for row in corepl("--json", *flags).rows) == 1


def test_the_note_on_the_default_is_said_once_in_a_shell():
    assert words(piped("mem(a,L), mem(b,L).\n" * 2, program(MEM))).count("by default") == 1


def test_every_false_of_the_basic_search_says_what_was_not_tried():
    text = piped(
        "w(X), X = [a,b,b|_].\n" * 2, program("w([a|T]) :- w(T). w([b|T]) :- w(T)."), "--search", "basic"
    )
    assert words(text).count("longer cycles") == 2


@pytest.mark.parametrize("goal", ["repeat, fail", "X = f(X)"])
def test_advice_under_g_is_a_valid_flag(goal):
    text = words(corepl(program(MEM), "-g", goal, "--set", "steps=5000").out)
    flags = re.findall(r"--\w+ [\w=]+", text)
    assert flags and not re.search(r"(?<!\S):[a-z]", text)
    make_parser().parse_args(shlex.split(" ".join(flags)))


def test_an_unstratified_program_is_warned_of_under_g():
    assert "warning" in corepl(ROOT / "tests/programs/negation.pl", "-g", "true").err


def test_open_goals_read_back():
    shown = corepl("-g", "X = f(Y), dif(Y, a)").out
    assert shown == "   X = f(Y), dif(Y,a).\n" == corepl("-g", shown).out
    assert corepl("--json", "-g", "dif(Y, a)").rows[0]["open"] == ["dif(Y,a)"]


def test_a_lemma_is_stated():
    row = corepl(LAZY, "--json", "-g", "count(0,X)").rows[0]
    assert row["open"] and row["verdict"] == "productive"
    assert words(piped("count(0,X).\n:answer\n:proof\n", LAZY)).count(words(row["lemma"]["words"])) == 2


def test_what_is_known_comes_before_unknown():
    flags = (LAZY, "-g", "count(0,_), fuse(7,_P), nth1(5,_P,N)")
    assert words(corepl(*flags).out).startswith("unknown. so far N = 11; it holds if")
    observation, end = corepl("--json", *flags).rows
    assert (observation["prefix"], end["status"]) == ({"N": "11"}, "limit")


def test_why():
    run = corepl(program(SAFE), "-q", stdin=":why\nsafe(c).\n:why\nsafe(a).\n:why\n")
    assert re.search(r"1  safe\(c\) +a.pl:2.*\n +2  safe\(d\).*\n +3  next\(d,\w+\) +no clause", run.out)
    assert "no query yet" in run.err and "was not false" in run.err
    run = corepl("a.pl", "--json", "-g", "safe(c)", "--why")
    assert run.status == 1 and [step["line"] for step in run.rows[-1]["steps"]] == [2, 2, None]


def test_a_search_that_is_left_runs_its_cleanup():
    goal = "call_cleanup(member(X, [1,2]), writeln(cleaned))"
    assert "cleaned" in corepl("-g", goal).out and "cleaned" in piped(f"{goal}.\ntrue.\n")
    assert "cleaned" in piped(f"{goal}.\n")

"""What a terminal shows of a search that takes long."""

import re
from unittest.mock import patch

import pytest

from corepl import Session
from corepl.api.glimpses import Underway
from corepl.api.previews import preview
from corepl.engine.core.limits import Limits
from corepl.shell.output.progress import Prefixes
from corepl.shell.output.screen import render
from corepl.syntax.operators import Operators
from corepl.terms.core import CONS, Var, make_list
from corepl.terms.effort import TALLY
from tests.shell.terminal import CTRL_C, READY

PROGRAM = """
from(N, [N|T]) :- M is N + 1, from(M, T).
filter(P, [X|Xs], [X|Ys]) :- call(P, X), filter(P, Xs, Ys).
filter(P, [X|Xs], Ys) :- \\+ call(P, X), filter(P, Xs, Ys).
small(X) :- X < 3.
dice([X|T]) :- X is random(6), dice(T).
wait :- repeat, exists_file(go), !.
"""
SO_FAR = r"^   % so far, and not an answer:\n   %   X = \[1,2\|_\]  \(2 cells\)\n% working: .* stops\Z"
FOR_LONG = ("--set", "steps=1000000000000")


@pytest.fixture
def program(tmp_path):
    (tmp_path / "a.pl").write_text(PROGRAM)
    return "a.pl"


def test_a_prefix_shows_and_stays_when_a_key_stops_the_search(start, program):
    shell = start(program, *FOR_LONG)
    shell.send("X = [1,2|_], wait.\r", SO_FAR, "Enter or Ctrl-C")
    shell.send("\r", r"\(2 cells\)\n% interrupted", READY)
    shell.send(
        "from(0,_N), filter(small,_N,S), nth1(4,S,_).\r", r"S = \[0,1,2\|...\]  \(3 cells\)\n% working"
    )
    shell.send(CTRL_C, r"\(3 cells\)\n% interrupted", READY)


def test_it_leaves_the_output_and_what_is_typed_ahead_alone(start, program, tmp_path):
    shell = start(program, *FOR_LONG)
    shell.send("X = [1,2|_], write(half), wait, write(way), nl, read(Y).\r", "^half\n" + SO_FAR[1:])
    shell.send("mine.\rZ = next.\r", r"\d inferences; Ctrl-C stops")
    (tmp_path / "go").touch()
    shell.send("", r"\.\nhalfway\n.*X = \[1,2\|_A\], Y = mine\.\n.*\n   Z = next\.\n", READY)
    assert "so far" not in shell.text and "working" not in shell.text


def test_the_answer_takes_its_place_under_a_goal_flag(start, program, tmp_path):
    shell = start(program, *FOR_LONG, "-g", "X = [1,2|_], write(half), wait, write(way)", ready=SO_FAR)
    (tmp_path / "go").touch()
    with pytest.raises(Exception, match="End Of File"):
        shell.until(lambda: False)
    assert shell.text == "halfway\n   X = [1,2|_A]."


def test_a_look_at_a_search_shows_its_cells_and_changes_no_count():
    """After a side effect, the search for a circular answer runs on a copy of the goal."""
    session = Session(depth=20_000)
    session.consult_text("noise(S, [S|T]) :- R is (S * 48271) mod 2147483647, noise(R, T).")
    answers, seen = session.query("assertz(p), noise(1, X)"), []
    prefixes = Prefixes(answers._underway())

    def look(limits, m):
        before = TALLY.nodes
        prefixes.refresh(1, 80, 24)
        seen.append((TALLY.nodes - before, render(prefixes.lines(), False)))
        check(limits, m)

    check = Limits.check
    with patch.object(
        Limits, "check", lambda limits, m: (check if m.settings.mode == "s" else look)(limits, m)
    ):
        assert str(next(answers)).startswith("X = [1,48271,182605794|X3]")
    assert {added for added, _ in seen} == {0}
    assert any(re.search(r"X = \[1,48271,.*\(5,000\+ cells", text) for _, text in seen)


def test_json_has_no_prefix(start, program):
    shell = start(program, *FOR_LONG, "--json", "-g", "X = [1,2|_], wait", ready="working")
    assert "so far" not in shell.raw


def glimpses(**values):
    return [(name, text) for name, text, _ in Underway({0: values}, Operators()).glimpses(3, 30, {})]


def test_only_streams_are_shown_and_a_hidden_one_last():
    assert glimpses(L=make_list([1, 2]), N=3, V=Var(), Asked=make_list([Var()], Var())) == []
    hidden = make_list([1, 2], Var())
    assert glimpses(_H=hidden) == [("_H", "[1,2|_]")]
    assert glimpses(_H=hidden, X=make_list([7, Var()], Var())) == [("X", "[7|...]")]


def test_a_glimpse_of_any_term_is_short():
    knot, shared = Var(), "a"
    knot.ref = (CONS, knot, knot)
    for _ in range(10_000):
        shared = ("f", shared, shared)
    wide = ("f", *[shared] * 10_000)
    for element in (knot, shared, wide, 1 << 4_000_000, "\n" * 1_000_000):
        ((_, text),) = glimpses(X=make_list([element] * 3, Var()))
        assert len(text) < 30 and "\n" not in text
    assert re.fullmatch(r"\[(1000000,)+1000000\|\.\.\.\]", glimpses(X=make_list([10**6] * 99, Var()))[0][1])


@pytest.mark.parametrize(
    ("goal", "cells"),
    [("from(0,X)", 10), ("write(no), from(0,X)", 10), ("dice(X)", 0), ("assertz(p), from(0,X)", 0)],
)
def test_a_preview_leaves_no_trace(goal, cells, capsys, monkeypatch):
    monkeypatch.setattr("corepl.api.previews._SECONDS", 0)
    session = Session(fair_work=2000)
    session.consult_text(PROGRAM)

    def draw(between):
        next(session.query("set_random(seed(1))"))
        found = between()
        return next(session.query("X is random(1 << 60)"))["X"], found

    number, values = draw(lambda: preview(session.query(goal)._query))
    assert number == draw(dict)[0] and not session.defines("p", 0) and capsys.readouterr().out == ""
    found = Underway({}, Operators()).glimpses(1, 30, values)
    assert min(10, sum(each.cells for each in found)) == cells

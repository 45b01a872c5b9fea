import re
from pathlib import Path

import pytest

from corepl import Session
from corepl.shell.commands import COMMANDS
from tests.shell.driver import STREAMS, corepl, piped

GOLDEN = Path(__file__).with_name("golden")


@pytest.mark.parametrize("name", sorted(path.stem for path in GOLDEN.glob("*.in")))
def test_golden_transcript(name):
    """``corepl tests/programs/streams.pl < NAME.in > NAME.out 2>&1`` makes one."""
    typed = (GOLDEN / f"{name}.in").read_text(encoding="utf-8")
    assert piped(typed, STREAMS) == (GOLDEN / f"{name}.out").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "argument", ["", "nonsense", "-1", "0", "9" * 30, "f(", "'", "a b c", "²", "a\0.dot"]
)
@pytest.mark.parametrize("before", ["", "X = f(a).\n"])
def test_no_argument_breaks_a_command(before, argument, monkeypatch):
    monkeypatch.setenv("VISUAL", "no-such-editor")
    typed = "".join(f"{before}:{name} {argument}\n" for name in COMMANDS if name != "quit")
    run = corepl(stdin=typed + "write(alive).\n")
    assert run.status == 0 and "alive" in run.out and "fault in corepl" not in run.err


@pytest.mark.parametrize("leave", [":quit", ":quit.", ":q", "halt."])
def test_leaving(leave):
    assert corepl(stdin=f"{leave}\nwrite(late).\n") == (0, "", "")


def test_errors_go_to_standard_error():
    run = corepl(stdin="f(a b).\n:unfld\nX = 1")
    assert run.out == "   X = 1.\n"
    assert "syntax error" in run.err and "did you mean :unfold?" in run.err


def test_a_fault_of_our_own_does_not_end_the_shell(monkeypatch):
    monkeypatch.delenv("COREPL_DEBUG", raising=False)
    monkeypatch.setattr(Session, "listing", lambda *_: 1 / 0)
    run = corepl(stdin=":list\nX = 1.\n")
    assert "ZeroDivisionError" in run.err and run.out == "   X = 1.\n"


def test_user_takes_clauses_with_their_operators():
    typed = "[user].\n:- op(700, xfx, to).\na to b.\n{}X to Y.\n"
    assert piped(typed.format("end_of_file.\n")).endswith("X = a, Y = b.\n")
    assert piped(typed.format(":list to\n")).endswith("a to b.\n   X = a, Y = b.\n")


def test_places_in_piped_input_are_its_lines():
    typed = "true.\n\n% note\np(X) :-\n  true.\nread(_).\ndata.\nf(a,\n b c).\n:add q(Y)\n[user].\nr(Z).\n"
    assert re.findall(r"(?m)^user:(\d+)", corepl(stdin=typed).err) == ["4", "9", "10", "12"]


def test_a_semicolon_alone_asks_for_the_next_answer():
    text = piped("between(1,3,X).\n;\n ; \nY = 0\n;\nY = 9.\n")
    assert re.findall(r"\w = \d", text) == ["X = 1", "X = 2", "X = 3", "Y = 0"] and "error" not in text


def test_next_says_why_it_cannot_go_on():
    errors = corepl(STREAMS, stdin=":next\n:observe 2 zeros(X)\n:next\nnat(X).\n:reload\n:next\n").err
    assert re.fullmatch(r".*no query yet\n.*an observation.*\n.*has changed.*\n", errors)

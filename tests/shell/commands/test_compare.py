import os
from pathlib import Path

import pytest

from corepl import Session
from corepl.settings import MODES
from tests.shell.driver import TRAPS, piped


def first(session, goal):
    return str(next(session.query(goal), "false"))


def test_files_are_left_alone_and_each_mode_sees_its_own_writing():
    Path("log").write_text("old. ")
    Path("doomed").touch()
    goal = "append(log), write('new. '), told, tell(made), told, delete_file(doomed), "
    goal += "read_file_to_terms(log, L, [])"
    assert str(Session().compare(goal)[3].answer) == "L = [old,new]"
    assert (sorted(os.listdir()), Path("log").read_text()) == (["doomed", "log"], "old. ")


@pytest.mark.parametrize(
    ("before", "compared", "after"),
    [
        ("nb_setval(k, 1)", "nb_setval(k, 2)", "nb_getval(k, X)"),
        ("true", "flag(n, N, N+1), gensym(a, _)", "flag(n, X, X), gensym(a, Y)"),
        ("recordz(k, 1)", "recorded(k, _, R), erase(R), recordz(k, 2)", "findall(_X, recorded(k, _X), L)"),
        ("set_random(seed(1))", "random(_)", "random(X)"),
        ("open(in, read, _, [alias(i)])", "read(i, _), close(i)", "read(i, X)"),
        (
            "open(out, write, _, [alias(o)])",
            "write(o, x), close(o)",
            "close(o), read_file_to_codes(out, X, [])",
        ),
        ("true", "open_string(x, S), set_input(S)", "seeing(X)"),
    ],
)
def test_no_state_changes(before, compared, after):
    Path("in").write_text("one. two.")
    results = []
    for compares in (False, True):
        session = Session()
        first(session, before)
        if compares:
            assert [each.mode for each in session.compare(compared) if not each.answer] == []
        results.append(first(session, after))
    assert results[0] == results[1] != "false"


def test_a_load_is_silent_and_undone(capsys):
    Path("a.pl").write_text(":- writeln(loud). p.")
    session = Session()
    assert session.compare("consult(a)")[0].answer
    assert (session.files, session.predicates(), capsys.readouterr().out) == ([], [], "")


def test_compare_tells_the_modes_apart():
    rows = [row.split() for row in piped(":compare wild(Y,s(X))\n", TRAPS, "-q").splitlines()[1:7]]
    assert [(row[0], row[1]) for row in rows] == list(
        zip(MODES, ["X", "Y", "Y", "unknown", "unknown", "false"], strict=True)
    )


def test_compare_shortens_a_long_answer_to_its_row():
    rows = piped(":compare numlist(1,99,List)\n").splitlines()
    assert len(rows) == 1 + len(MODES) and max(map(len, rows)) <= 80

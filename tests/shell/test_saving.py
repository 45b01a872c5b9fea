import os
from pathlib import Path

import pytest

from corepl import LoadError, Session
from tests.shell.driver import STREAMS, corepl, piped


def test_a_saved_program_loads_back_the_same():
    typed = ':- op(700, xfx, to).\n:- inductive p/1.\n:add a to "b".\np([_|T]) :- p(T).\nassertz(n(1)).\n'
    shown = ":list\n:productivity\n"
    before = piped(f"{typed}:save all.pl\n{shown}", STREAMS).split("including those of streams.pl\n")[1]
    assert piped(shown, "all.pl", "--quiet") == before and ":- inductive p/1." in before


def test_save_does_not_overwrite_unless_forced():
    Path("old.pl").write_text("precious.\n")
    os.chmod("old.pl", 0o600)
    assert "exists" in piped(":add p\n:save old.pl\n") and Path("old.pl").read_text() == "precious.\n"
    piped(":add p\n:save --force old.pl\n")
    assert (Path("old.pl").read_text(), os.stat("old.pl").st_mode & 0o777) == ("p.\n", 0o600)


def test_a_failed_save_leaves_the_old_file(monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    Path("old.pl").write_text("precious.\n")
    monkeypatch.setattr(os, "fsync", full_disk)
    assert "no space left" in piped(":add p\n:save --force old.pl\n")
    assert (os.listdir(), Path("old.pl").read_text()) == (["old.pl"], "precious.\n")


def test_only_what_was_typed():
    piped(":- op(700, xfx, to).\n:add a to b\nassertz(n(1)).\n:save --typed 'my own.pl'\n", STREAMS)
    assert (
        piped("X to Y, n(N), \\+ current_predicate(nat/1).", "my own.pl", "-q") == "   X = a, Y = b, N = 1.\n"
    )
    assert "nothing was typed" in piped(":save --typed none.pl\n", STREAMS)
    assert "but not --all" in piped(":save --all none.pl\n", STREAMS) and not Path("none.pl").exists()


@pytest.mark.parametrize("flag", ["", "--typed"])
def test_loading_the_saved_file_doubles_nothing(flag):
    typed = f":add p(1)\nassertz(q(1)).\n:save {flag} mine.pl\n:add p(2)\n:load mine\n:reload\n"
    run = corepl(STREAMS, stdin=typed + "findall(_X, (p(_X) ; q(_X) ; bit(_X)), L).\n")
    assert run.err == "" and run.out.endswith("L = [1,2,1,0,1].\n")


def test_what_is_edited_out_of_the_saved_file_goes():
    session = Session()
    session.add(":- inductive p/1. p(1). q(1).")
    assert session.save("mine.pl") == 2
    Path("mine.pl").write_text("p(2 3).\n")
    with pytest.raises(LoadError):
        session.consult("mine.pl")
    session.unload("mine.pl")
    assert session.predicates() == [("p", 1, "inductive", 1), ("q", 1, "coinductive", 1)]
    Path("mine.pl").write_text("p(2).\n")
    session.consult("mine.pl")
    assert session.listing() == "p(2).\n"


def test_saving_over_a_source_says_what_would_be_lost():
    Path("a.pl").write_text("p. % precious\n")
    assert "would lose its comments" in piped(":save a.pl\n", "a.pl")

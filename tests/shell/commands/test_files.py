import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from corepl import LoadError, Session, UsageError, samples
from tests.shell.driver import ROOT, STREAMS, corepl, piped, words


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


def test_typed_clauses_are_added_to_a_loaded_file():
    typed = ":add a(1).\n:save --typed notes.pl\n:load notes.pl\n:add b(1).\n:save --typed notes.pl\n"
    run = corepl(stdin=f"{typed}:add b(2)\n:save notes --typed --force\n:reload\n:list\n")
    assert run.err == "" and run.out.endswith("a(1).\n\nb(1).\nb(2).\n")
    assert Path("notes.pl").read_text().split() == ["a(1).", "b(1).", "b(2)."]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_hand_written_file_keeps_every_byte(encoding):
    old = "% café\r\np(1).\r\nbroken(a b).\r\nq(1). % no line end".encode(encoding)
    Path("a.pl").write_bytes(old)
    piped(":add p('é')\n:save --typed a.pl\n", "a.pl")
    assert Path("a.pl").read_bytes().startswith(old) and os.listdir() == ["a.pl"]
    run = corepl("a.pl", "-g", "findall(_X, p(_X), L)")
    assert "L = [1,é]" in run.out and "not together" not in run.err


@pytest.mark.parametrize(
    ("old", "typed"),
    [
        ("z([0|T]) :- z(T).", ":- coinductive o/1. o([1|T]) :- o(T)."),
        (":- coinductive z/1. z([0|T]) :- z(T).", "o([1|T]) :- o(T)."),
        (':- set_prolog_flag(double_quotes, codes). p("a").', ":- string_codes(S, [98]), assertz(s(S))."),
        (":- dynamic p/1. p(1).", ":- op(200, xfx, to). p(a to b). other(2)."),
    ],
)
def test_what_is_added_to_a_file_loads_back_the_same(old, typed):
    Path("a.pl").write_text(old)
    Path("b.pl").write_text("other(1).")
    session, again = Session(), Session()
    for each in (session, again):
        each.consult("b.pl")
    session.consult("a.pl")
    session.add(typed)
    session.save("a.pl", typed=True)
    assert again.consult("a.pl").diagnostics == []
    clauses = [[row for row in each.listing().splitlines() if row[:2] != ":-"] for each in (session, again)]
    assert sorted(again.predicates()) == sorted(session.predicates()) and sorted(clauses[0]) == sorted(
        clauses[1]
    )


def test_typed_clauses_go_to_an_included_file_once():
    Path("main.pl").write_text(":- include(part).")
    Path("part.pl").write_text("p(1).\n")
    assert piped(":add p(2)\n:save --typed part\n:reload\n:list\n", "main.pl").endswith("\np(1).\np(2).\n")


@pytest.mark.parametrize("old", ["p(1). q(", "p(1). /* open", "p(1).\nend_of_file.\n", "p(1). q :- r"])
def test_nothing_is_added_where_it_would_not_be_read(old):
    Path("a.pl").write_text(old)
    assert "would not be read" in piped(":add b(1)\n:save --typed a.pl\n", "a.pl")
    assert Path("a.pl").read_text() == old


def test_an_overwrite_names_its_losses_and_keeps_a_backup():
    Path("a.pl").write_text("p(1).\np(2 3).\ns --> [].\n")
    late = "open('a.pl', append, _S), write(_S, 'late(1).'), close(_S).\n"
    for entry in (":save a.pl", ":save a.pl --force"):
        Path("a.pl").write_text("p(1).\np(2 3).\ns --> [].\n")
        text = words(piped(f"{late}{entry}\n", "a.pl"))
        assert "1 clause (line 4: late(1).) and 1 unreadable clause (line 2: p(2 3).)" in text
    assert Path("a.pl.~1~").read_text() == "p(1).\np(2 3).\ns --> [].\nlate(1)."


def test_backups_that_hold_something_stay_and_the_others_do_not_pile_up():
    Path("a.pl").write_text("precious.\n")
    piped("".join(f":add p({n})\n:save --force a.pl\n" for n in range(5)))
    assert len(os.listdir()) == 3 and Path("a.pl.~1~").read_text() == "precious.\n"


def test_a_file_that_changes_during_the_question_is_left():
    session = Session()
    session.add("p.")
    plan = session.prepare_save("a.pl")
    Path("a.pl").write_text("late.")
    with pytest.raises(UsageError, match="changed meanwhile"):
        plan.write()


def test_file_names(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    Path("prog").write_text("#!/bin/sh")
    run = corepl(stdin=':add p\n:save "50 %off.pl" % why\n:save dir/\n:save "open\n:save prog\n:load prog\n')
    assert "prog.pl: 1 clause" in run.out and "names a folder" in run.err and "not closed" in run.err
    session = Session()
    session.add("p.")
    session.save("~/home.pl")
    assert sorted(os.listdir()) == ["50 %off.pl", "home.pl", "prog", "prog.pl"]


def test_loading_a_copy_says_that_the_original_goes():
    Path("a.pl").write_text("p(1).\n")
    assert "copy.pl takes the place of a.pl" in piped(":save copy\n:load copy\n", "a.pl", "-q")


def test_a_draft_is_private_and_a_new_file_follows_the_umask(monkeypatch):
    modes = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: modes.append(os.fstat(descriptor).st_mode & 0o777))
    piped(":add p\n:save a.pl\n:add q\n:save --force a.pl\n")
    Path("usual").touch()
    assert modes == [0o600] * 3 and os.stat("a.pl").st_mode == os.stat("usual").st_mode


@pytest.mark.skipif(os.name != "posix" or os.getuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize("may_chown", [True, False])
def test_the_owner_stays(monkeypatch, may_chown):
    def refuse(*_):
        raise PermissionError

    Path("a.pl").write_text("a_longer_old_text.\n")
    os.chown("a.pl", 1234, 5678)
    if not may_chown:
        monkeypatch.setattr(os, "chown", refuse)
    piped(":add p\n:save --force a.pl\n")
    status = os.stat("a.pl")
    assert (status.st_uid, status.st_gid, Path("a.pl").read_text()) == (1234, 5678, "p.\n")
    assert sorted(os.listdir()) == ["a.pl", "a.pl.~1~"]


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_save_that_is_killed_midway_leaves_the_old_file():
    """The kernel kills a process that writes past its limit on file size."""
    script = (
        "import corepl, resource, signal\n"
        "session = corepl.Session()\n"
        "session.add(' '.join(f'p({n}).' for n in range(300)))\n"
        "plan = session.prepare_save('a.pl')\n"
        "signal.signal(signal.SIGXFSZ, signal.SIG_DFL)\n"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n"
        "plan.write()\n"
    )
    Path("a.pl").write_text("precious.\n")
    done = subprocess.run([sys.executable, "-Bc", script], env={**os.environ, "PYTHONPATH": str(ROOT)})
    (draft,) = Path().glob(".corepl-*")
    assert (done.returncode, Path("a.pl").read_text()) == (-signal.SIGXFSZ, "precious.\n")
    assert (draft.stat().st_size, draft.stat().st_mode & 0o777) == (1000, 0o600)


def test_a_program_saved_by_version_0_1_opens_whole():
    path, session = ROOT / "tests/shell/released/saved.pl", Session()
    assert session.consult(path).diagnostics == []
    assert session.listing() == path.read_text(encoding="utf-8")


def test_reload_replaces_a_file_and_keeps_what_was_typed():
    Path("my file.pl").write_text("p(1).\n")
    change = "open('my file.pl', write, _S), write(_S, 'p(2).'), close(_S).\n"
    text = piped(f":load my file.pl\n:add p(9)\n{change}:reload\nfindall(_X, p(_X), L).\n")
    assert text.endswith("L = [2,9].\n")


@pytest.mark.parametrize("load", ["[a].", "consult('a.pl').", ":load a", ':load "a.pl".'])
def test_ways_to_load(load):
    Path("a.pl").write_text("p([a|T]) :- p(T).\n")
    assert piped(load) == "% a.pl: 1 clause, 1 predicate; productive, universal\n"


def test_edit_loads_what_the_editor_saved(monkeypatch):
    Path("editor.py").write_text("import sys; open(sys.argv[1], 'a').write('p(1).\\n')")
    monkeypatch.setenv("VISUAL", f"'{sys.executable}' editor.py")
    assert piped(":edit new.pl\n:edit\nfindall(_X, p(_X), L).\n").endswith("L = [1,1].\n")


def test_a_sample_replaces_the_one_before():
    run = corepl(stdin=":examples streams\n:examples server\n:list blink\n:examples strems\n")
    assert "blink(X)." in run.out and "warning" not in run.err
    assert "no predicate blink" in run.err and "did you mean streams?" in run.err


@pytest.mark.parametrize("opening", [":- if(fail).", ":- begin_tests(u)."])
def test_nothing_is_added_inside_an_open_block(opening):
    Path("open.pl").write_text(f"{opening}\n")
    text = piped(":add k(1)\n:save --typed open\n:reload\nk(X).\n", "open.pl")
    assert "would not be read" in text and "X = 1." in text and Path("open.pl").read_text() == f"{opening}\n"


def test_clauses_are_added_to_a_file_that_ends_in_a_mark():
    Path("bits.logic").write_text("bit (0).\ninductive : bit\n")
    piped(":add k(1)\n:save --typed bits.logic\n", "bits.logic")
    assert piped("k(X), bit(Y).", "bits.logic", "-q") == "   X = 1, Y = 0.\n"


def test_a_clause_goes_into_one_loaded_file_only():
    Path("a.pl").write_text("a.\n")
    Path("b.pl").write_text("b.\n")
    saves, ask = (
        ":add k(1)\n:save --typed a\n:save --typed b\n:add k(2)\n:save --typed b\n",
        "findall(X,k(X),L).",
    )
    text = piped(f"{saves}:reload\n{ask}", "a.pl", "b.pl")
    assert "in the loaded files already" in text and text.endswith("L = [1,2].\n")
    assert piped(ask, "a.pl", "b.pl", "-q") == "   L = [1,2].\n"


@pytest.mark.parametrize("entry", [":edit", ":edit blink/1", "edit(file('sample_programs/streams.pl'))."])
def test_an_installed_sample_is_edited_as_a_copy(monkeypatch, entry):
    Path("editor.py").write_text("import sys\nopen(sys.argv[-1], 'a').write('mine.')")
    Path("streams.pl").write_text("precious.")
    monkeypatch.setenv("VISUAL", f"'{sys.executable}' editor.py")
    sample = samples()["streams"].read_text()
    text = piped(f"{entry}\nmine, findall(_B, bit(_B), L).\n", "sample_programs/streams.pl")
    assert f"you edit a copy: {Path('streams_2.pl').resolve()}" in words(text) and text.endswith(
        "L = [0,1].\n"
    )
    assert (
        Path("streams_2.pl").read_text() == sample + "mine." and Path("streams.pl").read_text() == "precious."
    )
    assert samples()["streams"].read_text() == sample


def test_an_installed_sample_is_not_saved_over():
    run = corepl("sample_programs/streams", stdin=":add p\n:save --typed sample_programs/streams\n")
    assert "is an installed sample" in run.err


def test_a_second_edit_of_a_sample_opens_the_same_copy(monkeypatch):
    Path("editor.py").write_text("import sys\nopen(sys.argv[-1], 'a').write('mine.\\n')")
    monkeypatch.setenv("VISUAL", f"'{sys.executable}' editor.py")
    text = piped(":edit sample_programs/streams.pl\n" * 2 + "findall(x, mine, L).\n")
    assert text.endswith("L = [x,x].\n") and not Path("streams_2.pl").exists()


@pytest.mark.parametrize("loaded", [[], ["sample_programs/streams"]])
def test_your_own_folder_of_samples_can_be_saved_to(loaded):
    Path("sample_programs").mkdir()
    piped(":add mine\n:save --typed sample_programs/streams.pl\n", *loaded)
    assert "mine." in Path("sample_programs/streams.pl").read_text()
    assert "mine." not in samples()["streams"].read_text()


def test_your_own_file_comes_before_a_sample_and_a_bare_name_is_none():
    assert "did you mean sample_programs/streams.pl?" in corepl("streams", "-g", "true").err
    Path("sample_programs").mkdir()
    Path("sample_programs/streams.pl").write_text("mine.")
    assert corepl("sample_programs/streams.pl", "-g", "mine").status == 0

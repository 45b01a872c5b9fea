import os
import sys
from pathlib import Path

import pytest

from corepl import Session
from corepl.shell.editor import editor_command
from tests.shell.driver import STREAMS, corepl, piped


def test_make_loads_only_what_changed():
    Path("a.pl").write_text(":- include(part).")
    Path("part.pl").write_text("p(1).")
    Path("b.pl").write_text(":- writeln(loading).")
    os.utime("part.pl", (1, 1))
    text = piped("make.\ntell('part.pl'), write('p(2).'), told.\nmake, p(X).\n", "a.pl", "b.pl")
    assert "no file has changed" in text and text.count("loading") == 1 and text.endswith("X = 2.\n")


def test_trace_and_notrace():
    traced, quiet = piped("trace, bit(0).\nnotrace.\nbit(1).\n", STREAMS).split("tracing is off")
    assert "rewriting" in traced and "rewriting" not in quiet


def test_help_and_apropos():
    assert piped("help.\nhelp(append).\nhelp(nth0/3).\n") == piped(":help\n:help append\n:help nth0/3\n")
    text = piped("apropos(blin).\napropos(sort).\napropos(zzz).\n", STREAMS)
    assert "blink/1" in text and "msort/2" in text and "nothing mentions zzz" in text


def test_folders():
    Path("my dir/sub").mkdir(parents=True)
    Path("my dir/a.pl").write_text("p.")
    run = corepl(stdin="cd('my dir').\npwd.\nls.\nls('*.pl').\n[a].\ncd(none).\n")
    assert f"{os.getcwd()}" in " ".join(run.out.replace("%", "").split()) and os.getcwd().endswith("my dir")
    assert "   a.pl  sub/\n   a.pl\n% a.pl: 1 clause" in run.out and "cannot go to none" in run.err


def test_the_program_comes_first():
    assert piped("help :- writeln(mine).\nhelp.\n", "-q") == "mine\n   true.\n"


@pytest.mark.parametrize("entry", [":edit run/2", ":edit run", "edit(run).", "edit(run/2)."])
def test_edit_opens_a_predicate_at_its_line(monkeypatch, tmp_path, entry):
    Path("a.pl").write_text("p.\n\nrun(1, 2).\n")
    Path("editor.py").write_text("import sys; open(sys.argv[0] + '.log', 'w').write(' '.join(sys.argv[1:]))")
    Path("sub").mkdir()
    monkeypatch.setenv("VISUAL", f"'{sys.executable}' -S '{tmp_path}/editor.py'")
    run = corepl("a.pl", stdin=f"cd(sub).\n{entry}\n:add q\n:edit q/0\n")
    assert (tmp_path / "editor.py.log").read_text() == f"+3 {tmp_path.resolve() / 'a.pl'}"
    assert "q/0 is in no file" in run.err


def test_a_quoted_editor_path_on_windows():
    editor = r'"C:\Program Files\VS Code\Code.exe" --wait'
    command = [r"C:\Program Files\VS Code\Code.exe", "--wait", "-g", r"C:\a.pl:7"]
    assert editor_command(editor, r"C:\a.pl", 7, on_windows=True) == command


def test_pasted_facts_of_a_known_predicate_suggest_add():
    assert "put :add before" in piped("bit(2). bit(3).\n", STREAMS)
    assert ":add" not in piped("bit(0). bit(1).\nbit(2).\nbit(2). 1 > 2.\n", STREAMS)


@pytest.mark.parametrize("start", ["", "[user].\n"])
def test_piped_rules_are_added_in_few_steps_and_keep_their_lines(monkeypatch, start):
    calls, add = [], Session.add
    monkeypatch.setattr(Session, "add", lambda *a, **k: calls.append(1) or add(*a, **k))
    rules = "".join(f":- dynamic d{n}/0.\np{n}(X) :-\n  p{n + 1}(X).\n" for n in range(100))
    run = corepl(stdin=f"{start}{rules}p100(X) :- true.\n:list p99\np0(a).\n")
    assert len(calls) < 30 and run.out.endswith("   true.\n")
    assert run.err.startswith(f"user:{301 + bool(start)}:1: warning: singleton")


def test_piped_rules_between_queries_are_checked_together(monkeypatch):
    calls, report = [], Session.report
    monkeypatch.setattr(Session, "report", lambda *a, **k: calls.append(1) or report(*a, **k))
    rules = "".join(f"p{n}(X) :- X = {n}.\np{n}(X).\n" for n in range(80))
    text = piped(f"{rules}bad(f(X)) :- bad(f(X)).\ntrue.\n")
    assert len(calls) < 60 and "% added to p79/1\n   X = 79.\n" in text and "bad/1 is not productive" in text

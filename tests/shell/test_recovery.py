import shutil
import signal

import pytest

from tests.shell.driver import ROOT, corepl, piped, words
from tests.shell.terminal import CTRL_D, READY, UP


def test_reset_can_be_undone():
    typed = ":- op(200, xfx, to).\n:add p(a to b)\nassertz(q(1)).\n:reset\n:recover\np(X), q(Y).\n"
    text = piped(typed)
    assert ":recover brings it back" in text and text.endswith("X = a to b, Y = 1.\n")


def test_what_is_saved_or_computed_is_not_kept(tmp_path):
    (tmp_path / "a.pl").write_text(":- assertz(n(1)).")
    assert "unsaved" not in piped(":reset\n:add p\n:save b.pl\n:reset\n", "a.pl")
    assert "unsaved" in corepl(stdin=":add p\n:save c.pl\ndelete_file('c.pl').\n:reset\n").out


def test_each_way_of_leaving_keeps_what_was_typed(start):
    for number, keys in enumerate([CTRL_D, "halt.\r", None]):
        shell = start()
        if number:
            shell.send(":recover\r", "added to p/1", READY)
        shell.send(f":add p({number})\r", rf"p\({number}\)\n% added", READY)
        if keys:
            assert shell.leave(keys) == 0 and ":recover in the next shell" in shell.process.before
        else:
            shell.process.kill(signal.SIGHUP)
            assert shell.leave("") == 128 + signal.SIGHUP
    shell = start()
    shell.send(":recover\r:list\r", r"^p\(0\)\.\np\(1\)\.\np\(2\)\.$", READY)
    assert "further back" not in shell.text


def test_typed_clauses_outlast_a_kill(start, tmp_path):
    shell = start()
    shell.send(":add saved\r:save a\r:add gone\r:forget gone\rassertz(q(1)).\r", r"^   true", READY)
    shell.send("[user].\rp(1).\r", r"p\(1\)\.\n\|:$")
    shell.process.kill(signal.SIGKILL)
    shell.process.wait()
    other = start()
    assert "a shell was killed" in other.text and "killed" not in start().text
    other.send(":recover\r:list\r", r"^q\(1\)\.$", r"^p\(1\)\.$", READY)
    assert f"in {tmp_path} (process {shell.process.pid}), as last changed on 2" in words(other.text)
    assert "saved." not in other.text and "gone" not in other.text


def test_a_running_shell_keeps_its_clauses_and_gets_its_own_back_first(start, tmp_path):
    first, second = start(), start()
    first.send(":add one\r:reset\r", "is empty", READY)
    first.send(":add still_here\r", "added to still_here", READY)
    second.send(":add two\r:reset\r", "is empty", READY)
    first.send(":recover\r", r"further\W+back\n% added to one", READY)
    second.send(":recover\r:recover\r", r"added to two(.|\n)*no unsaved clauses", READY)
    assert f"(process {first.process.pid}) are in a shell that still runs" in words(second.text)
    for name, shell in (("a", first), ("b", second)):
        shell.send(f":save {name}\r", "saved . clause", READY)
    assert list((tmp_path / "corepl/unsaved").iterdir()) == []


@pytest.mark.parametrize(
    ("version", "whose"), [(1, "in an earlier shell"), (2, "by ada in /course with a.pl")]
)
def test_each_version_of_the_kept_files_opens_whole(tmp_path, monkeypatch, version, whose):
    kept = ROOT / f"tests/shell/released/unsaved-{version}.pl"
    (tmp_path / "corepl/unsaved").mkdir(parents=True)
    shutil.copy(kept, tmp_path / "corepl/unsaved/1797848019670843688.pl")
    monkeypatch.setattr("corepl.shell.drafts.data_path", lambda name: str(tmp_path / "corepl" / name))
    text = piped(":recover\n:list\n", "--quiet")
    assert f"typed {whose}" in text and text.endswith(piped(":list\n", kept, "--quiet"))


def test_with_no_data_folder_the_clauses_are_shown(start, tmp_path):
    (tmp_path / "corepl").write_text("a file where the data folder should be")
    shell = start()
    shell.send(":add p(1+1)\r", "added to p/1", READY)
    assert shell.leave() == 0 and "p(1+1)." in shell.process.before


@pytest.mark.skipif(not shutil.which("sh"), reason="needs a shell")
def test_ctrl_c_belongs_to_the_editor(start, tmp_path):
    script = 'trap "echo got it; ok=1" INT; echo editing; until [ "$ok" ]; do sleep 0.05; done'
    script += "; read l; echo $l > $1"
    (tmp_path / "editor").write_text(script)
    shell = start(VISUAL="sh editor")
    shell.send(":edit new\r", "editing")
    shell.send("\x03", "got it")
    shell.send("kept.\r", "new.pl: 1 clause", READY)


def test_a_history_written_by_version_0_1_opens_whole(start, tmp_path):
    (tmp_path / "corepl").mkdir()
    shutil.copy(ROOT / "tests/shell/released/history", tmp_path / "corepl")
    shell = start()
    shell.send(UP, r"^\?- :quit$")
    shell.send(UP, r"^\?- p\(X\) :-\n\|  q\(X\)\.$")
    shell.send(UP + UP, r"^\?- X = 'é λ'\.$")

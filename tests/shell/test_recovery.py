import shutil
import signal

import pytest

from tests.shell.driver import ROOT, corepl, piped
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

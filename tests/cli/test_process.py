"""What only a real process shows: signals, pipes, encodings and imports."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from tests.shell.driver import ROOT, STREAMS

COREPL = [sys.executable, "-m", "corepl"]
PATIENCE = 60  # seconds; only a hang takes so long

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")


def run(*arguments, stdin=b"", python=(), **environment):
    command = [sys.executable, *python, "-m", "corepl", *map(str, arguments)]
    env = {**os.environ, **environment}
    return subprocess.run(command, input=stdin, capture_output=True, cwd=ROOT, env=env, timeout=PATIENCE)


def start(*arguments):
    pipe = subprocess.PIPE
    return subprocess.Popen([*COREPL, *arguments], stdin=pipe, stdout=pipe, stderr=pipe, cwd=ROOT)


def test_a_goal_imports_neither_the_prompt_nor_the_analysis():
    imported = run(STREAMS, "-g", "blink(X)", python=["-X", "importtime"]).stderr.decode()
    assert "corepl.query" in imported
    assert [name for name in ("prompt_toolkit", "pygments", "corepl.analysis") if name in imported] == []


def test_a_closed_pipe_ends_quietly():
    with start("-g", "repeat, catch((write(x), nl), _, true), fail") as process:
        assert process.stdout.readline() == b"x\n"
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (141, b"")


def test_each_answer_is_printed_when_found_and_ctrl_c_ends_the_search():
    with start("--json", "-n", "0", "-g", "X = 1 ; repeat, fail") as process:
        assert json.loads(process.stdout.readline())["bindings"] == {"X": "1"}
        process.send_signal(signal.SIGINT)
        assert json.loads(process.stdout.readline())["status"] == "error"
        assert (process.wait(PATIENCE), process.stderr.read()) == (130, b"")


def test_the_timeout_stops_a_goal_that_waits_for_input():
    with start("--json", "--timeout", "0.2", "-g", "catch(read(_), _, true)") as process:
        assert process.wait(PATIENCE) == 3
        assert json.loads(process.stdout.read())["status"] == "limit"


def test_the_timeout_stops_endless_answers():
    done = run("--json", "--timeout", "1", "-n", "0", "-g", "repeat")
    assert [json.loads(line) for line in done.stdout.splitlines()][-1]["status"] == "limit"


def test_the_timeout_undoes_a_load_and_the_shell_goes_on(tmp_path):
    path = tmp_path / "stuck.pl"
    path.write_text("p.\n:- repeat, fail.\n")
    assert run(path, "-g", "p", "--timeout", "0.2").returncode == 3
    done = run("--timeout", "0.3", stdin=f":load {path}\n:set timeout 0\n:list\n".encode())
    assert b"timeout" in done.stdout and done.stdout.endswith(b"% the program is empty\n")


def test_an_ascii_terminal_and_undecodable_input():
    typed = "X = 'λ b'.\n:truncate 0\nY = f(a).\n:graph\nZ = '".encode() + b"\xff'.\n"
    done = run(stdin=typed, PYTHONIOENCODING="utf-8")
    assert (done.returncode, done.stderr) == (0, b"")
    done = run(stdin=b"atom_codes(X, [955,32]).\n:truncate 0\nY = f(a).\n:graph\n", PYTHONIOENCODING="ascii")
    assert done.stdout.split(b"\n")[:2] == [b"   X = '\\x3BB\\ '.", b"   X = <>"] and b"`- a" in done.stdout


def test_unbuffered_output_to_a_slow_reader_is_whole():
    """The clock's signal comes while the pipe is full."""
    command = [sys.executable, "-u", "-m", "corepl", "-g", "numlist(1,50000,L)"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=ROOT) as process:
        process.stdout.read(1)
        time.sleep(0.2)
        assert process.stdout.read().endswith(b",50000].\n")

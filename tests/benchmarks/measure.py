"""Runs a process, or a query in this one, and reports what it took."""

import gc
import json
import os
import pty
import shutil
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

from tests.support import make_program, query, shown

COREPL = [sys.executable, "-m", "corepl"]
SWIPL = shutil.which("swipl")
RUNS = 5

# A child's peak memory starts from its parent's size, so a small process stands between.
# Its timeout sends KILL, since swipl can ignore TERM.
LAUNCHER = """
import resource, subprocess, sys
status = subprocess.run(sys.argv[1:], timeout=600).returncode
assert status in (0, 1, 3)  # true, false or unknown
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print("\\n", used.ru_utime + used.ru_stime, used.ru_maxrss, status, end="")
"""

# Compile to bytecode once, as an installed package has been.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


class Run(NamedTuple):
    seconds: float  # CPU time
    megabytes: float
    output: str
    status: int


def process(command, text=None, errors=None):
    """Run a command, on a file with this program if one is given."""
    with tempfile.TemporaryDirectory() as folder:
        if text is not None:
            command = [*command, os.path.join(folder, "program.pl")]
            with open(command[-1], "w") as file:
                file.write(text)
        launch = [sys.executable, "-S", "-c", LAUNCHER, *command]
        done = subprocess.run(
            launch,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=errors,
            env=ENVIRONMENT,
            check=True,
        )
    output, _, usage = done.stdout.decode().rpartition("\n")
    seconds, peak, status = map(float, usage.split())
    return Run(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), output, int(status))


def corepl(text, goal, *flags):
    """A whole run of the command, and its first answer."""
    run = process([*COREPL, "--json", *flags, "-g", goal], text)
    return run, json.loads(run.output.splitlines()[0])


def swipl(text, goal):
    return process([SWIPL, "-q", "-g", goal, "-t", "halt"], text)


def timed(*actions):
    """The least CPU time of each action. They take turns, so that a slow spell hits them all."""
    times = [[] for _ in actions]
    for _ in range(RUNS):
        for action, own in zip(actions, times, strict=True):
            gc.collect()
            start = time.process_time()
            action()
            own.append(time.process_time() - start)
    return [min(own) for own in times]


def search(text, goal, expected, verdict="finite", **settings):
    """An action that finds the first answer, and checks it and its verdict."""
    program = make_program(text)

    def action():
        solution = next(query(program, goal, **settings))
        assert (shown(solution.values), solution.verdict.name) == (expected, verdict)

    return action


def time_to_prompt(arguments):
    """CPU time of the shell from its start until it shows a prompt on a terminal."""
    with tempfile.TemporaryDirectory() as home:
        terminal, child_end = pty.openpty()
        environment = {**ENVIRONMENT, "TERM": "xterm", "HOME": home, "XDG_DATA_HOME": home}
        child = subprocess.Popen([*COREPL, *arguments], stdin=child_end, stdout=child_end, env=environment)
        os.close(child_end)
        seen = b""
        while b"?-" not in seen.rpartition(b"\x1b[?2004h")[2] or b"\x1b[?2004h" not in seen:
            seen += os.read(terminal, 4096)
        child.kill()
        _, _, usage = os.wait4(child.pid, 0)
        child.returncode = 0
        os.close(terminal)
        return usage.ru_utime + usage.ru_stime

"""Drives the real shell through a pty, and reads what an emulated terminal shows.

Every step waits for the screen that it expects, so nothing depends on speed.
"""

import os
import re
import sys
import time

import pexpect
import pyte

from tests.shell.driver import ROOT

PATIENCE = 30  # seconds; only a failure takes so long
CTRL_C, CTRL_D, CTRL_L, CTRL_R, UP, RIGHT = "\x03", "\x04", "\x0c", "\x12", "\x1b[A", "\x1b[C"
F1, F2, F3, F4 = "\x1bOP", "\x1bOQ", "\x1bOR", "\x1bOS"
READY = r"^\?-\n+ F\d.*\Z"  # an empty prompt, with only the toolbar under it
WAITING = r"u unfold.* stop\Z"
_DROPPED = ("NO_COLOR", "PYTHONDONTWRITEBYTECODE")  # or each start would compile all the source


class Terminal:
    def __init__(self, folder, *arguments, columns=80, rows=50, **environment):
        env = {name: value for name, value in os.environ.items() if name not in _DROPPED}
        env |= {"TERM": "xterm", "HOME": str(folder), "XDG_DATA_HOME": str(folder), "PYTHONPATH": str(ROOT)}
        self.process = pexpect.spawn(
            sys.executable,
            ["-m", "corepl", *arguments],
            cwd=folder,
            env=env | environment,
            dimensions=(rows, columns),
            encoding="utf-8",
        )
        self.process.delaybeforesend = None
        self.screen = pyte.Screen(columns, rows)
        self.screen.write_process_input = self.process.send
        self._stream = pyte.Stream(self.screen)
        self.raw = ""

    @property
    def text(self):
        return "\n".join(row.rstrip() for row in self.screen.display).rstrip()

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                data = self.process.read_nonblocking(65536, 0.01)
                self.raw += data
                self._stream.feed(data)
            except pexpect.TIMEOUT:
                if condition():
                    return
            assert time.monotonic() < deadline, self.text

    def send(self, keys, *patterns):
        self.process.send(keys)
        self.until(lambda: all(re.search(pattern, self.text, re.MULTILINE) for pattern in patterns))

    def cell(self, text):
        """The first character of a text on the screen, with its attributes."""
        row = next(number for number, line in enumerate(self.screen.display) if text in line)
        return self.screen.buffer[row][self.screen.display[row].index(text)]

    def leave(self, keys=CTRL_D):
        self.process.send(keys)
        self.process.expect(pexpect.EOF, timeout=PATIENCE)
        return self.process.wait()

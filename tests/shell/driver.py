"""Runs the command line in this process, with its streams in memory."""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from corepl import cli

ROOT = Path(__file__).parents[2]
STREAMS = str(ROOT / "tests/programs/streams.pl")
TRAPS = str(ROOT / "tests/programs/traps.pl")
IRREGULAR = str(ROOT / "tests/programs/irregular.pl")


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]


def corepl(*arguments, stdin="", out=None):
    """``out``, if given, receives both streams in the order of writing."""
    out, err = (io.StringIO(), io.StringIO()) if out is None else (out, out)
    with redirect_stdout(out), redirect_stderr(err), patch("sys.stdin", io.StringIO(stdin)):
        try:
            status = cli.run([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return Run(status, out.getvalue(), err.getvalue())


def piped(text, *arguments):
    """All that the shell prints for piped input."""
    return corepl(*arguments, stdin=text, out=io.StringIO()).out


def words(text):
    """Text without its layout, so that where a comment wraps does not matter."""
    return " ".join(re.sub(r"(?<!\S)%(?!\S)", " ", text).split())

"""Finds the transcripts of a page and runs them. ``test_pages.py`` describes how they are written.

``python -m tests.docs.transcripts PAGE...`` rewrites the output of each step that no longer matches.
"""

import io
import os
import re
import shlex
import sys
import tempfile
from contextlib import chdir, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from unittest.mock import patch

from corepl.shell.input.keyboard import Keyboard
from tests.shell.driver import corepl, words

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
STEP = re.compile(r"^(\$ |\?- |\|: ?)(.*\n(?:\|  .*\n)*)((?:(?!\$ |\?- |\|:).*\n)*)", re.MULTILINE)
GREETING = re.compile(r"^% corepl \d.*\n", re.MULTILINE)


@dataclass
class Step:
    prompt: str
    typed: str
    expected: str
    span: tuple[int, int]  # of the expected output in the page
    actual: str = ""
    steps: list["Step"] = field(default_factory=list)  # typed into the shell that this step opens

    @property
    def matches(self):
        actual = self.actual if GREETING.search(self.expected) else GREETING.sub("", self.actual)
        parts = re.split(r"(?:^| )\.\.\.$", self.expected, flags=re.MULTILINE)
        return re.fullmatch(".*".join(re.escape(words(part)) for part in parts), words(actual)) is not None


def commands(page):
    """The shell commands of a page, each with what is typed into it."""
    found = []
    for block in BLOCK.finditer(page):
        if block[1] == "text" and block[2].startswith(("$ corepl", "?- ")):
            for match in STEP.finditer(page, *block.span(2)):
                step = Step(match[1], re.sub(r"(?m)^\|  ", "", match[2]), match[3], match.span(3))
                if step.prompt == "$ ":
                    found.append(step)
                    continue
                if not found or re.search(r" (-g|--check|--version)\b|^echo", found[-1].typed):
                    found.append(Step("$ ", "corepl", "", (0, 0)))
                found[-1].steps.append(step)
    return found


def run_command(command):
    out = io.StringIO()
    steps, marks = iter(command.steps), []

    class Reader(Keyboard):
        """Types each step, and presses ``;`` for each further result that the step shows."""

        def __init__(self, screen, interactive):
            super().__init__(screen, interactive=True)

        def _read(self, prompt, start):
            marks.append(out.tell())
            step = next(steps, None)
            self.presses = len(re.findall(r"(?m)^;(?!\s+\.\.\. \.)", step.expected)) if step else 0
            return None if step is None or not step.typed.strip() else step.typed

        def choose(self, menu):
            self.presses -= 1
            return "next" if self.presses >= 0 else "stop"

    with patch("corepl.shell.toplevel.Keyboard", Reader):
        run = corepl(*shlex.split(command.typed, comments=True)[1:], out=out)
    for step, start, end in zip([command, *command.steps], [0, *marks], [*marks, None], strict=False):
        step.actual = run.out[start:end]
    return run.status


@contextmanager
def folder_for(page):
    """A folder with nothing but the files that the page shows."""
    with (
        tempfile.TemporaryDirectory() as folder,
        chdir(folder),
        patch.dict(os.environ, HOME=folder, XDG_DATA_HOME=folder),
    ):
        for language, text in BLOCK.findall(page):
            if language == "prolog" and (name := re.match(r"% (\w+\.pl)\b", text)):
                Path(name[1]).write_text(text, encoding="utf-8")
        yield


def run_page(page):
    """Every step of the page, with its actual output."""
    steps, status = [], 0
    with folder_for(page):
        for command in commands(page):
            if command.typed.strip() == "echo $?":
                command.actual = f"{status}\n"
            else:
                status = run_command(command)
            steps += [command, *command.steps]
    return steps


def update(path):
    page = path.read_text(encoding="utf-8")
    for step in reversed(run_page(page)):
        if not step.matches:
            page = page[: step.span[0]] + step.actual + page[step.span[1] :]
    path.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        update(Path(argument).resolve())
